"""What an experiment is to run, and what one run gave."""

import json
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import attrs

from hfs_core import TimeLimit

NO_LIMIT = math.inf


class RunKey(NamedTuple):
    """Everything that a result depends on. A stored run is used only if all of it matches.

    ``time_limit`` is in wall seconds, unless the fingerprint ends in ``cpu`` or ``evaluations``.
    """

    instance_hash: str
    heuristic: str
    fingerprint: str
    seed: int
    time_limit: float


@attrs.frozen(kw_only=True)
class Outcome:
    """A finished run, or with ``error`` a failed one. ``timeout`` is set if it was ended.

    ``lower_bound`` is one on the cost, or None if there is none. ``improvements`` is a JSON list
    of ``[seconds, evaluations, cost]``. With several objectives, ``costs`` is a JSON object that
    has a list for each: one cost, or one for each plan of a front.
    """

    cost: float | None = None
    makespan: float | None = None
    lower_bound: float | None = None
    cpu_seconds: float | None = None
    seconds: float | None = None
    evaluations: int | None = None
    improvements: str | None = None
    costs: str | None = None
    evaluator: str | None = None
    cut_short: str | None = None
    error: str | None = None
    timeout: float | None = None
    environment: str | None = None
    schedule: bytes | None = None


class Shop(NamedTuple):
    """``constraints`` holds their names, as in ``buffers + crews``."""

    name: str
    hash: str
    jobs: int
    stages: int
    objective: str = "makespan"
    needs_due: bool = False
    variant: str | None = None
    constraints: str | None = None


class Row(NamedTuple):
    """A heuristic under one limit."""

    spec: str
    limit: str | None
    is_search: bool = False


class Bounds(NamedTuple):
    lower: float | None
    upper: float


class Grid(NamedTuple):
    """A calibration: the values of each parameter, and the row that each combination is."""

    heuristic: str
    levels: dict[str, list[str]]
    rows: list[str]


@attrs.frozen(kw_only=True)
class Plan:
    """The last command on a folder, which is what its report covers.

    Attributes
    ----------
    heuristics, rows
        The fingerprint and the `Row` of each row of the tables, by its name.
    time_limit, limits
        In format 1, which has no ``rows``: the limit as text, and in seconds by the shop's name.
    baseline
        What a calibration measures against.
    as_published
        Whether it follows the study, and so is set beside the study's figures.
    reading
        The options that the shops were read with, as text.
    front_points
        If each run finds a front: the most plans that it may have.
    """

    kind: Literal["bench", "reproduce", "calibrate", "starts"]
    shops: list[Shop]
    heuristics: dict[str, str]
    seeds: list[int]
    rows: dict[str, Row] = attrs.field(factory=dict)
    time_limit: str | None = None
    limits: dict[str, float] = attrs.field(factory=dict)
    best_known: dict[str, Bounds] = attrs.field(factory=dict)
    grids: list[Grid] = attrs.field(factory=list)
    baseline: str | None = None
    as_published: bool = False
    reading: dict[str, str] = attrs.field(factory=dict)
    front_points: int | None = None

    def row(self, name: str) -> Row:
        return self.rows.get(name) or Row(name, self.time_limit)

    def runs(self) -> Iterator[tuple[Shop, str, RunKey]]:
        """Each run's shop, the name of its row, and its key."""
        limits = {name: TimeLimit.parse(row.limit) for name, row in self.rows.items() if row.limit}
        for shop in self.shops:
            for name, code in self.heuristics.items():
                amount = self.limits.get(shop.name, NO_LIMIT)
                if limit := limits.get(name):
                    amount = limit.of_size(shop.jobs, shop.stages)
                    code += f" {limit.clock}" * (limit.clock != "wall")
                for seed in self.seeds:
                    yield shop, name, RunKey(shop.hash, self.row(name).spec, code, seed, amount)

    def to_json(self) -> str:
        # A shop without constraints is written as format 2 has it.
        shops = [shop if shop.constraints else shop[:-1] for shop in self.shops]
        return json.dumps(attrs.asdict(self, recurse=False) | {"shops": shops})

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        fields = {k: v for k, v in json.loads(text).items() if k in attrs.fields_dict(cls)}
        fields["shops"] = [Shop(*each) for each in fields["shops"]]
        fields["rows"] = {name: Row(*each) for name, each in fields.get("rows", {}).items()}
        fields["grids"] = [Grid(*each) for each in fields["grids"]]
        fields["best_known"] = {name: Bounds(*pair) for name, pair in fields["best_known"].items()}
        return cls(**fields)
