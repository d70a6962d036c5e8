"""The numbers of jobs and stages that open a shop, on one line or two."""

from hfs_core import InputError
from hfs_core.limits import check_size
from hfs_core.wording import counted
from hfs_formats.text.checking import Misfit, checked
from hfs_formats.text.lines import Row
from hfs_formats.text.vocabulary import meaning_of, sizes_named


class Header:
    """``further`` are the numbers after the two. A label or a comment may tell their order."""

    def __init__(self, rows: list[Row], label: str) -> None:
        self.rows = rows
        self.further: list[float] = rows[0].values[2:].tolist()
        comments = [row.comment for row in rows]
        comment = " ".join(map(meaning_of, comments)) if len(rows) == 2 else comments[0]
        order = sizes_named(comment) or sizes_named(label)
        self.is_order_known, self._has_stages_first = bool(order), order[:1] == ("stages",)
        self._known: dict[bool, tuple[int, int, str]] = {}

    @classmethod
    def of(cls, rows: list[Row], label: str) -> "Header | None":
        if len(rows[0].values) > 1:
            return cls(rows[:1], label)
        return cls(rows[:2], label) if len(rows) > 1 and len(rows[1].values) == 1 else None

    def read(self, is_swapped: bool) -> tuple[int, int, str]:
        """The jobs, the stages, and both in words. Every layout asks, so the answer is kept."""
        if is_swapped not in self._known:
            step = -1 if is_swapped or self._has_stages_first else 1
            sizes = checked(self.rows, "sizes", least=None, whole=2).ravel()[:2].tolist()
            n, m = map(int, sizes[::step])
            for row, size in zip(
                (self.rows[0], self.rows[-1])[::step], ((n, 1), (1, m)), strict=True
            ):
                try:
                    check_size(*size)
                except InputError as error:
                    raise Misfit(f"line {row.line}: {error}", "value") from None
            words = " and ".join([counted(n, "job"), counted(m, "stage")][::step])
            self._known[is_swapped] = n, m, words + ", and more" * bool(self.further)
        return self._known[is_swapped]
