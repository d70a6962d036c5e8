"""Formulas as arrays, which one kernel can run. So a new formula needs no compiling.

A step works on *rows* of `LANES` floats in one array of cells. What is the same for a whole queue,
such as the clock, takes one row. What depends only on the job and the stage is worked out here.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hfs_core.engine import OPERATIONS, Formula
from hfs_core.toolkit import Floats, Ints
from hfs_numba.layout import LANES, aligned_zeros

ON_VECTORS = (
    *("add", "subtract", "multiply", "divide", "min", "max", "less", "less_equal", "equal"),
    *("where", "absolute", "sqrt", "floor", "ceil", "trunc", "rint"),
)
CODES = {name: code for code, name in enumerate(dict.fromkeys([*ON_VECTORS, *OPERATIONS, "call"]))}
# A step's fields. Each of its four places has the fields of `_Place`.
OPERATION, OUT, FIRST, SECOND, THIRD, STEP_FIELDS = 0, 1, 4, 7, 10, 13
AT, STRIDE, MOVES = range(3)
# A stage's fields
BEGIN, END, TABLES, READS, HAS_CALLS, RESULT, STAGE_FIELDS = *range(6), 8

_EXACT_IN_NUMPY: dict[str, Callable[..., object]] = {
    **{name: getattr(np, name) for name in ON_VECTORS},
    "min": lambda a, b: np.where(b < a, b, a),
    "max": lambda a, b: np.where(b > a, b, a),
}


class Program(NamedTuple):
    """``cells`` begins with a row for each common fact. From ``columns`` on, it has ``width`` cells
    for each fact that the caller gives by job, and then for each of the stage's ``tables``.

    `READS` has a bit for each of the common and the given facts.
    """

    steps: Ints
    stages: Ints
    tables: Floats  # [stage, table, job]
    cells: Floats
    live: Ints  # the cells that matter, for the steps that take one at a time
    columns: int
    width: int


class Call(NamedTuple):
    """An index that is no formula: compiled code that reads these facts from a pointer."""

    address: int
    facts: tuple[str, ...]


class _Place(NamedTuple):
    at: int
    stride: int  # from one row to the next
    moves: int = 0  # -1 in a column, where a queue's first row is not always the same


def program_of(
    indices: Sequence[Formula | Call | None],
    known: Mapping[str, Floats],
    common: Sequence[str],
    given: Sequence[str],
    rows: int,
) -> Program:
    """For the index of each stage. ``known[fact][stage, job]`` is there before any decoding."""
    width, distinct = (rows | 1) * LANES, {id(each): each for each in indices if each}
    singles = len(common) + sum(len(e.steps) for e in distinct.values() if isinstance(e, Formula))
    writer = _Writer(known, common, given, width, singles * LANES)
    written = {key: writer.write(each) for key, each in distinct.items()}
    most = max((len(tables) for _, tables in written.values()), default=0)
    jobs = max((each.shape[-1] for each in known.values() if each.ndim), default=0)
    stages = np.zeros((len(indices), STAGE_FIELDS), np.int64)
    tables = np.zeros((len(indices), most, jobs))
    for key, (fields, own) in written.items():
        users = np.array([id(each) == key for each in indices])
        stages[users] = fields
        for number, table in enumerate(own):
            np.copyto(tables[:, number], table, where=users[:, None])
    steps = np.array(writer.steps, np.int64).reshape(-1, STEP_FIELDS)
    # The columns lie after the room for results, whose size is known only now.
    columns = writer.room + writer.most_results * width
    steps[:, OUT + AT :: 3] += columns & steps[:, OUT + MOVES :: 3]
    stages[:, RESULT + AT] += columns & stages[:, RESULT + MOVES]
    cells = aligned_zeros((columns + (len(given) + most) * width,), np.float64)
    for at, value in writer.constants.items():
        cells[at : at + LANES] = value
    return Program(steps, stages, tables, cells, np.arange(rows * LANES), columns, width)


class _Writer:
    def __init__(
        self,
        known: Mapping[str, Floats],
        common: Sequence[str],
        given: Sequence[str],
        width: int,
        room: int,
    ) -> None:
        self._known, self._width, self._given, self.room = known, width, len(given), room
        self._facts = {name: _Place(k * LANES, 0) for k, name in enumerate(common)}
        self._facts |= {name: _Place(k * width, LANES, -1) for k, name in enumerate(given)}
        self._single_rows = itertools.count(len(common) * LANES, LANES)
        self.steps: list[tuple[int, ...]] = []
        self.constants: dict[int, float] = {}
        self.most_results = 0

    def write(self, index: Formula | Call) -> tuple[tuple[int, ...], list[Floats]]:
        """The stage's fields, and its tables."""
        begin, self._tables = len(self.steps), list[Floats]()
        result = self._formula(index) if isinstance(index, Formula) else self._call(index)
        read = set(index.facts).difference(self._known)
        reads = sum(1 << bit for bit, name in enumerate(self._facts) if name in read)
        has_calls = any(step[OPERATION] >= len(ON_VECTORS) for step in self.steps[begin:])
        return (begin, len(self.steps), len(self._tables), reads, has_calls, *result), self._tables

    def _formula(self, formula: Formula) -> _Place:
        last_use = {each: k for k, step in enumerate(formula.steps) for each in step.operands}
        values: list[_Place | Floats] = []
        places: dict[int, _Place] = {}
        taken: dict[int, int] = {}  # the room of each result that is still needed
        for number, (operation, operands, text) in enumerate(formula.steps):
            if not operands:
                values.append(self._fact(text) if operation == "fact" else np.array(float(text)))
            elif not any(isinstance(values[each], _Place) for each in operands):
                values.append(_worked_out(operation, [values[each] for each in operands]))  # type: ignore[misc]
            else:
                for each in operands:
                    places[each] = places.get(each) or self._place(values[each])
                    if last_use[each] == number:
                        taken.pop(each, None)
                if operation in ON_VECTORS and not any(places[each].stride for each in operands):
                    out = _Place(next(self._single_rows), 0)
                else:
                    taken[number] = min(set(range(len(taken) + 1)).difference(taken.values()))
                    out = self._result(taken[number])
                self._add(operation, out, *(places[each] for each in operands))
                values.append(out)
        return self._place(values[-1])

    def _call(self, call: Call) -> _Place:
        for number, name in enumerate(call.facts):
            self._add("max", self._result(number), self._place(self._fact(name), is_table=True))
        first = self._result(0)
        self._add("call", first, first, _Place(call.address, self._width))
        return first

    def _fact(self, name: str) -> _Place | Floats:
        return self._known[name] if name in self._known else self._facts[name]

    def _result(self, number: int) -> _Place:
        self.most_results = max(self.most_results, number + 1)
        return _Place(self.room + number * self._width, LANES)

    def _place(self, value: _Place | Floats, is_table: bool = False) -> _Place:
        if isinstance(value, _Place):
            return value
        if value.ndim or is_table:
            self._tables.append(value)
            return _Place((self._given + len(self._tables) - 1) * self._width, LANES, -1)
        self.constants[at := next(self._single_rows)] = float(value)
        return _Place(at, 0)

    def _add(self, operation: str, *places: _Place) -> None:
        filled = *places, places[-1], places[-1]
        self.steps.append((CODES[operation], *itertools.chain(*filled[:4])))


def _worked_out(operation: str, values: list[Floats]) -> Floats:
    """NumPy's own log or exp may differ from Python's in the last digit."""
    function = _EXACT_IN_NUMPY.get(operation) or np.frompyfunc(
        OPERATIONS[operation], len(values), 1
    )
    with np.errstate(all="ignore"):
        return np.asarray(function(*values), np.float64)
