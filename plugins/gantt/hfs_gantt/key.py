"""What stands under the chart on a sheet: its marks, its costs, its colours and its late jobs."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from hfs_gantt import captions, palette
from hfs_gantt.chart import MOST_DESCRIBED_JOBS, Chart
from hfs_gantt.costs import more_costs
from hfs_gantt.marks import DOWNTIME, NOW, SHORTENED, badge, due_flag, flagged
from hfs_gantt.progress import Status
from hfs_gantt.typesetter import Style, Typesetter

# All in points.
_LINE, _SWATCH, _GAP, _MARK = 15, 9, 14, 18
_SMALL, _NAME, _LATE = Style(8, palette.MUTED), Style(8.5), Style(8.5, palette.LATE, bold=True)
_MOST_NAMES, _MOST_LATE_JOBS, _WIDEST_LATE_NAME = 300, 15, 150
_WIDEST_DETAILS = 170

# Each gives its artists, for the middle of the line that it stands in.
Part = Callable[[float], Artist]
# Draws a sample, from its left edge and its middle.
Sample = Callable[[float, float], Artist]


class Key:
    """Lines of parts, between a left and a right edge."""

    def __init__(self, chart: Chart, typesetter: Typesetter, left: float, right: float) -> None:
        self._chart, self._typesetter, self._left, self._right = chart, typesetter, left, right
        # A plain shop's marks share the first line. Crowds are known only later.
        self._lines: list[list[Part]] = []
        if marks := list(self._shop_marks())[::-1]:
            self._lines += [[] for _ in range(self._placed(marks)[-1][0] + 1)]
        self._mark_lines = max(len(self._lines), 1)
        if costs := " ".join(more_costs(chart)):
            # The first line is kept for the marks.
            self._lines += [[]] * (not self._lines)
            for words in typesetter.wrapped(costs, _NAME, right - left, 4):
                self._lines.append([self._text(left, words, _NAME)])
        self._add_missed(captions.LATE_JOBS, captions.late_jobs(chart), "late", _LATE)
        self._add_missed(captions.EARLY_JOBS, captions.early_jobs(chart), "early", _NAME)
        colouring = chart.colouring
        if colouring.by_family:
            self._add_colours(captions.FAMILIES, [(*e, "") for e in enumerate(colouring.families)])
        else:
            jobs = [(job, chart.jobs[job], self._details(job)) for job in chart.sequence]
            self._add_colours(captions.JOBS, jobs)
        self.height = max(len(self._lines), 1) * _LINE

    def artists(self, top: float, has_crowds: bool) -> Iterator[Artist]:
        yield Line2D([self._left, self._right], [top + 4] * 2, color=palette.RULE, linewidth=0.5)
        marks = list(self._shop_marks())[::-1]
        if self._chart.critical:
            marks.append((captions.CRITICAL_PATH, _box(2, palette.CRITICAL)))
        if has_crowds:
            marks.append((captions.CROWD, _box(_SWATCH, palette.CROWD)))
        middle = top - _LINE / 2
        for (index, x), (words, sample) in zip(self._placed(marks), marks, strict=True):
            if index < self._mark_lines:
                # They were placed from the last one backwards.
                y = middle - (self._mark_lines - 1 - index) * _LINE
                yield self._typesetter.text(x, y, words, _SMALL)
                yield sample(x - _MARK - 6, y)
        for index, line in enumerate(self._lines):
            yield from (part(middle - index * _LINE) for part in line)

    def _placed(self, marks: list[tuple[str, Sample]]) -> list[tuple[int, float]]:
        """The line of each mark and where its words begin, from the right edge on."""
        found, line, x = [], 0, self._right
        for words, _ in marks:
            width = self._typesetter.width(words, _SMALL)
            if x - width - _MARK - 6 < self._left:
                line, x = line + 1, self._right
            found.append((line, x - width))
            x -= width + _MARK + 6 + _GAP
        return found

    def _shop_marks(self) -> Iterator[tuple[str, Sample]]:
        chart = self._chart
        if chart.now is not None:
            yield captions.now(chart), lambda x, y: Line2D([x + _MARK] * 2, [y - 5, y + 5], **NOW)
        for _, status, words in captions.statuses(chart):
            yield words, partial(_badge, status)
        for kind, fill in zip(chart.kinds, palette.span_fills(chart.kinds), strict=True):
            words = self._typesetter.shortened(captions.in_words(kind), _SMALL, 90)
            yield words, _box(5, fill, palette.INK, 0.4)
        for words, fill in captions.more_colours(chart):
            yield words, _box(_SWATCH, fill)
        if len(chart.pauses):
            yield captions.PAUSE, _box(2, palette.JOB_COLOURS[0].fill)
        if any(chart.closed):
            yield captions.CLOSED, _box(_SWATCH, palette.CLOSED)
        if any(chart.downtime):
            yield captions.DOWNTIME, _stripes
        if chart.axis.short:
            yield captions.SHORTENED, lambda x, y: Line2D([x, x + _MARK], [y, y], **SHORTENED)
        for words, missed in (captions.DUE, False), (captions.MISSED, True):
            if any(due.is_missed == missed for due in flagged(chart)):
                yield words, partial(_flag, palette.LATE if missed else palette.MUTED)
        if chart.late.any():
            yield captions.LATE, _box(_SWATCH, palette.WHITE, palette.LATE, 1.2)

    def _text(self, x: float, words: str, style: Style) -> Part:
        return lambda middle: self._typesetter.text(x, middle, words, style)

    def _swatch(self, x: float, number: int) -> Part:
        fill, _, has_edge = self._chart.colour_of(number)
        return partial(_box(_SWATCH, fill, palette.MUTED, 0.5 * has_edge, _SWATCH), x)

    def _details(self, job: int) -> str:
        if not 0 < len(self._chart.details) <= MOST_DESCRIBED_JOBS:
            return ""
        words = " · ".join(filter(None, self._chart.details[job]))
        return self._typesetter.shortened(words, _SMALL, _WIDEST_DETAILS)

    def _add_colours(self, title: str, names: list[tuple[int, str, str]]) -> None:
        if len(names) > _MOST_NAMES:
            return
        self._lines += [[self._text(self._left, title, _SMALL)], []]
        x, room = 0.0, self._right - self._left
        for number, whole, details in names:
            more = 4 + self._typesetter.width(details, _SMALL) if details else 0
            name = self._typesetter.shortened(whole, _NAME, room - _SWATCH - 4 - more)
            width = _SWATCH + 4 + self._typesetter.width(name, _NAME) + more
            if x and x + width > room:
                self._lines.append([])
                x = 0
            self._lines[-1].append(self._swatch(self._left + x, number))
            self._lines[-1].append(self._text(self._left + x + _SWATCH + 4, name, _NAME))
            if details:
                self._lines[-1].append(
                    self._text(self._left + x + width - more + 4, details, _SMALL)
                )
            x += width + _GAP

    def _add_missed(self, title: str, jobs: list[captions.Missed], word: str, look: Style) -> None:
        chart, fit = self._chart, self._typesetter.shortened
        if not jobs:
            return
        shown = jobs[:_MOST_LATE_JOBS]
        columns = [
            (_NAME, [fit(chart.jobs[each.job], _NAME, _WIDEST_LATE_NAME) for each in shown]),
            (look, [f"{each.by} {word}" for each in shown]),
            (_NAME, [f"due {each.due}" for each in shown]),
            (_NAME, [f"ends {each.end}" for each in shown]),
        ]
        colours = chart.colouring.of_jobs()
        rows = [[self._swatch(self._left, colours[each.job])] for each in shown]
        x = self._left + _SWATCH + 4
        for style, texts in columns:
            for row, words in zip(rows, texts, strict=True):
                row.append(self._text(x, words, style))
            x += self._widest(texts, style) + _GAP
        more = f"; the first {len(shown)} of {len(jobs):,}" if len(jobs) > len(shown) else ""
        self._lines.append([self._text(self._left, title + more, _SMALL)])
        for row, each in zip(rows, shown, strict=True):
            first, *rest = self._typesetter.wrapped(each.why, _SMALL, self._right - x, 3)
            self._lines.append([*row, self._text(x, first, _SMALL)])
            self._lines += [[self._text(x, words, _SMALL)] for words in rest]

    def _widest(self, texts: Iterable[str], style: Style) -> float:
        return max(self._typesetter.width(words, style) for words in texts)


def _box(
    height: float, fill: str, edge: str = "none", line: float = 0, width: float = _MARK
) -> Sample:
    return lambda x, middle: Rectangle(
        (x, middle - height / 2), width, height, facecolor=fill, edgecolor=edge, linewidth=line
    )


def _stripes(x: float, middle: float) -> Artist:
    return Rectangle((x, middle - _SWATCH / 2), _MARK, _SWATCH, linewidth=0, **DOWNTIME)


def _badge(status: Status, x: float, middle: float) -> Artist:
    return Line2D([x + _MARK - 2], [middle], **badge(status))


def _flag(colour: str, x: float, middle: float) -> Artist:
    return Line2D([x + _MARK - 4], [middle - 3], **due_flag(colour))
