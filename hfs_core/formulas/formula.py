"""A formula, and how one is recorded from arithmetic on unknown numbers."""

from typing import NamedTuple, NoReturn

import attrs
import numpy as np

from hfs_core.formulas.arithmetic import OPERATIONS, Number, Value, apply

_SWAPPED = {"greater": "less", "greater_equal": "less_equal"}


class Step(NamedTuple):
    """One of `OPERATIONS` on the results of earlier steps, a ``"fact"`` or a ``"constant"``."""

    operation: str
    operands: tuple[int, ...] = ()
    text: str = ""  # the fact's name, or the number


@attrs.frozen
class Formula:
    """Steps, of which the last gives the result. It can be called as an index is."""

    steps: tuple[Step, ...]

    @property
    def facts(self) -> set[str]:
        """The fields that it reads."""
        return {step.text for step in self.steps if step.operation == "fact"}

    def __call__(self, subject: object) -> float:
        values: list[float] = []
        for operation, operands, text in self.steps:
            if operands:
                value = OPERATIONS[operation](*[values[each] for each in operands])
            else:
                value = getattr(subject, text) if operation == "fact" else float(text)
            values.append(float(value))
        return values[-1]


class Recording:
    """The steps so far, each once.

    ``answers`` says which way each ``if`` on an unknown number goes. A new one goes the true way.
    """

    def __init__(self, most_steps: float = np.inf) -> None:
        self.answers: dict[int, bool] = {}
        self._places: dict[Step, int] = {}
        self._most_steps = most_steps

    def fact(self, name: str) -> "Term":
        return self.add(Step("fact", (), name))

    def add(self, step: Step) -> "Term":
        if len(self._places) > self._most_steps:
            raise OverflowError("the formula is too long")
        return Term(self, self._places.setdefault(step, len(self._places)))

    def place_of(self, value: Value) -> int:
        if isinstance(value, Term):
            return value.place
        return self.add(Step("constant", (), repr(float(value)))).place  # type: ignore[arg-type]

    def formula(self, result: Value) -> Formula:
        """The steps that the result needs."""
        needed, steps = {last := self.place_of(result)}, list(self._places)
        for place in range(last, -1, -1):
            if place in needed:
                needed.update(steps[place].operands)
        new = {old: place for place, old in enumerate(sorted(needed))}
        kept = (steps[old] for old in new)
        return Formula(tuple(Step(o, tuple(new[p] for p in of), text) for o, of, text in kept))


class Term(Number):
    """A number whose value is not known: the result of a step."""

    def __init__(self, recording: Recording, place: int) -> None:
        self._recording, self.place = recording, place

    def record(self, operation: str, values: tuple[Value, ...]) -> "Term":
        return self._recording.add(Step(operation, tuple(map(self._recording.place_of, values))))

    def __bool__(self) -> bool:
        return self._recording.answers.setdefault(self.place, True)

    def __eq__(self, other: Value) -> Number:  # type: ignore[override]
        return apply("equal", self, other)

    def __ne__(self, other: Value) -> Number:  # type: ignore[override]
        return 1 - (self == other)

    def __repr__(self) -> NoReturn:
        raise TypeError("its value is not known")

    def __array_ufunc__(self, function: np.ufunc, method: str, *values: Value) -> Value:
        name, (first, *others) = function.__name__, values
        if method != "__call__" or any(isinstance(v, np.ndarray) and v.ndim for v in values):
            return NotImplemented
        if name in ("minimum", "maximum"):
            # These give "not a number" if either value is that.
            is_number = apply("equal", *others, *others)
            return apply("where", is_number, apply(name[:3], *values), *others)
        if name in _SWAPPED:
            return apply(_SWAPPED[name], *others, first)
        return apply(name, *values) if name in OPERATIONS else NotImplemented
