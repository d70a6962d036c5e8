"""A table of the report, and its text as HTML cells, LaTeX and CSV."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import attrs
import pandas as pd

from hfs_core import printable

ABSENT = "–"
_LATEX = {
    **{character: rf"\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "`": r"\textasciigrave{}"},
    # After the \\ that ends a row, these two would be read as its options.
    **{"[": "{[}", "*": "{*}"},
    **{"−": "$-$", "–": "--", "×": r"$\times$", "′": "$'$", "·": r"$\cdot$", "λ": r"$\lambda$"},
}


def decimals(places: int, sign: str = "") -> Callable[[float], str]:
    return lambda value: f"{value:{sign}z.{places}f}".replace("-", "−")


def significant(value: float) -> str:
    """Three significant digits, without an exponent: times span orders of magnitude."""
    exponent = int(f"{value:.2e}".partition("e")[2])
    return f"{value:.{max(0, 2 - exponent)}f}"


def plain(value: float) -> str:
    return f"{value:.15g}"


def p_value(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def yes_no(value: bool) -> str:
    return "yes" if value else "no"


class Column(NamedTuple):
    """``show`` formats a number; without it the column is text. ``beside`` is the study's."""

    key: str
    header: str
    show: Callable[[Any], str] | None = None
    beside: str | None = None


class Cell(NamedTuple):
    text: str
    beside: str | None
    is_number: bool
    shade: float
    is_lowest: bool


@attrs.frozen(eq=False)
class Table:
    """``name`` is its files' name. A ``shaded`` table colours each cell by its rank.

    One that is ``files_only`` is left off the page.
    """

    name: str
    caption: str
    frame: pd.DataFrame
    columns: list[Column]
    shaded: bool = False
    files_only: bool = False

    def rows(self) -> list[list[Cell]]:
        return [list(row) for row in zip(*map(self._cells, self.columns), strict=True)]

    def latex(self) -> str:
        def cell(each: Cell) -> str:
            text = rf"\textbf{{{_latex(each.text)}}}" if each.is_lowest else _latex(each.text)
            return text + (f" ({_latex(each.beside)})" if each.beside else "")

        def line(cells: Iterable[str]) -> str:
            return " & ".join(cells) + r" \\"

        align = "".join("r" if column.show else "l" for column in self.columns)
        lines = [
            f"% {printable(self.caption)}",
            r"% Needs \usepackage{booktabs}.",
            rf"\begin{{tabular}}{{{align}}}",
            r"\toprule",
            line(_latex(printable(column.header)) for column in self.columns),
            r"\midrule",
            *(line(map(cell, row)) for row in self.rows()),
            r"\bottomrule",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"

    def _cells(self, column: Column) -> list[Cell]:
        def text(value: Any) -> str:
            return ABSENT if pd.isna(value) else printable((column.show or str)(value))

        values, is_number = self.frame[column.key], column.show is not None
        blank = [None] * len(values)
        theirs = blank if column.beside is None else self.frame[column.beside]
        shaded = self.shaded and is_number
        ranks = values.round(9).rank(method="min") if shaded else blank
        return [
            Cell(
                text(value),
                None if pd.isna(other) else text(other),
                is_number,
                round((1 - (rank - 1) / len(values)) ** 2, 2) if rank else 0,
                rank == 1,
            )
            for value, other, rank in zip(values, theirs, ranks, strict=True)
        ]


def csv_text(frame: pd.DataFrame) -> str:
    """With an apostrophe before any text that a spreadsheet would take for a formula."""

    def guarded(value: str | float | None) -> str | float | None:
        if not isinstance(value, str) or re.fullmatch(r"-\d+\.?\d*", value):
            return value
        return f"'{value}" if value.lstrip()[:1] in ("=", "+", "-", "@") else value

    texts = [key for key in frame if not pd.api.types.is_numeric_dtype(frame[key])]
    safe = frame.assign(**{key: frame[key].map(guarded) for key in texts})
    # The csv module quotes a lone carriage return only if it is part of the line ending.
    return safe.to_csv(index=False, lineterminator="\r\n", float_format=plain)


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)
