"""The four features' parts of the CP-SAT model."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hfs_core import Instance
from hfs_core.toolkit import Ints
from hfs_cpsat import ConstraintModel, ShopModel, Value
from hfs_factory.calendars import Calendar
from hfs_factory.constraints.lags import Lags
from hfs_factory.constraints.machine_times import MachineTimes
from hfs_factory.constraints.setups import Setups
from hfs_factory.constraints.working_hours import Calendars
from hfs_factory.features import all_tables
from hfs_factory.variant import only_features

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import LiteralT


def _add_lags(rule: Lags, model: ShopModel) -> None:
    lags = rule.lags(model.shop)
    for op, following in model.steps():
        model.cp.add(following.start >= op.end + lags.item(op.job, op.stage))


def _setup_time(rule: Setups, shop: Instance, stage: int) -> Callable[[int, int, int], int] | None:
    table = all_tables(shop).stages[stage]
    return table.setup if table.between.any() or table.first.any() else None


def _add_setups(rule: Setups, model: ShopModel) -> None:
    tables = all_tables(model.shop).stages
    for op in model.operations:
        table = tables[op.stage]
        arrival: Value = model.shop.release.item(op.job)
        if op.previous:
            arrival = op.previous.end + tables[op.previous.stage].lags.item(op.job)
        if table.needs_job:
            model.cp.add(op.setup_start >= arrival)
        for mate, joins in op.mates.items():
            if table.family[mate.job] != table.family[op.job]:
                model.cp.add_bool_or(~joins)


class _Clock(NamedTuple):
    calendar: Calendar

    @property
    def choices(self) -> int:
        return len(self.calendar.open) + len(self.calendar.closed) + 3 * len(self.calendar.extra)

    def moment(self, model: ShopModel, worked: Value, when: LiteralT) -> Value:
        calendar = self.calendar
        worked = _with_gaps(model, worked, calendar.closed_work, np.diff(calendar.lost))
        if not calendar.has_shifts:
            return worked
        if not len(calendar.extra):
            return self._in_shifts(model, worked, when)
        moment, regular, outside = model.new_time(), worked, [when]
        spans = np.column_stack((calendar.extra, calendar.extra_work, np.diff(calendar.gained)))
        for begin, end, before, gained in spans[spans[:, 0] <= model.horizon].tolist():
            is_over = model.is_positive(worked - (before + end - begin) + 1)
            is_within = model.is_positive(model.is_positive(worked - before + 1) - is_over)
            model.cp.add(moment == begin + worked - before).only_enforce_if(when, is_within)
            regular, outside = regular - gained * is_over, [*outside, ~is_within]
        in_shifts = model.all_of(*outside)
        model.cp.add(moment == self._in_shifts(model, regular, in_shifts)).only_enforce_if(
            in_shifts
        )
        return moment

    def _in_shifts(self, model: ShopModel, worked: Value, when: LiteralT) -> Value:
        calendar = self.calendar
        per_period, spans = int(calendar.open_work[-1]), calendar.open
        periods = model.new_time(0, model.horizon // calendar.period)
        rest = model.new_time(0, per_period - 1)
        model.cp.add(worked == per_period * periods + rest).only_enforce_if(when)
        within = _with_gaps(model, rest, calendar.open_work[1:-1], spans[1:, 0] - spans[:-1, 1])
        return calendar.period * periods + int(spans[0, 0]) + within

    def longest(self, work: int) -> int:
        """Once the downtime is over."""
        return -(-work // int(self.calendar.open_work[-1])) * self.calendar.period


def _with_gaps(model: ShopModel, worked: Value, places: Ints, gaps: Ints) -> Value:
    """``worked`` plus each gap whose place it has reached."""
    total = worked
    for place, gap in zip(places.tolist(), gaps.tolist(), strict=True):
        if place <= model.horizon:
            total = total + gap * model.is_positive(worked - place + 1)
    return total


def _clock(rule: Calendars, shop: Instance, stage: int, machine: int) -> _Clock | None:
    calendar = all_tables(shop).stages[stage].calendars[machine]
    return None if calendar.always_open else _Clock(calendar)


def _add_unbroken(rule: Calendars, model: ShopModel) -> None:
    tables = all_tables(model.shop).stages
    for op in model.operations:
        if tables[op.stage].unbroken:
            model.cp.add(op.end == op.start + op.work)


def _closed_time(rule: Calendars, shop: Instance) -> int:
    """Other rules may let an operation wait for a moment that suits all the calendars at once."""
    tables = all_tables(shop)
    if only_features(shop) and not shop.objective.sees_whole_plan:
        return tables.horizon
    calendars = {each for table in tables.stages for each in table.calendars}
    irregular = max(int(spans.max(initial=0)) for c in calendars for spans in (c.closed, c.extra))
    repeat = math.lcm(*(each.period for each in calendars))
    return irregular + int(np.count_nonzero(shop.times)) * repeat


MODELS = (
    ConstraintModel(MachineTimes, idle=0),
    ConstraintModel(Setups, _add_setups, idle=0, setups=_setup_time),
    ConstraintModel(Lags, _add_lags, idle=lambda rule, shop: int(rule.lags(shop).sum())),
    ConstraintModel(Calendars, _add_unbroken, idle=_closed_time, clock=_clock),
)
