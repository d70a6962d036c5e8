"""What an experiment is to run, and what one run gave."""

import json
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import attrs

NO_LIMIT = math.inf


class RunKey(NamedTuple):
    """Everything that a result depends on. A stored run is used only if all of it matches."""

    instance_hash: str
    heuristic: str
    fingerprint: str
    seed: int
    time_limit: float


@attrs.frozen(kw_only=True)
class Outcome:
    """A finished run, or with ``error`` a failed one. ``timeout`` is set if it was ended.

    ``lower_bound`` is one on the cost, or None if there is none.
    """

    cost: float | None = None
    makespan: float | None = None
    lower_bound: float | None = None
    cpu_seconds: float | None = None
    seconds: float | None = None
    evaluator: str | None = None
    cut_short: str | None = None
    error: str | None = None
    timeout: float | None = None
    environment: str | None = None
    schedule: bytes | None = None


class Shop(NamedTuple):
    name: str
    hash: str
    jobs: int
    stages: int
    objective: str = "makespan"
    needs_due: bool = False
    variant: str | None = None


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
    limits
        The time limit of each shop by its name, if there is one.
    heuristics
        The fingerprint of each by its canonical spelling.
    baseline
        What a calibration measures against.
    as_published
        Whether it follows the study, and so is set beside the study's figures.
    reading
        The options that the shops were read with, as text.
    """

    kind: Literal["bench", "reproduce", "calibrate"]
    shops: list[Shop]
    heuristics: dict[str, str]
    seeds: list[int]
    time_limit: str | None = None
    limits: dict[str, float] = attrs.field(factory=dict)
    best_known: dict[str, Bounds] = attrs.field(factory=dict)
    grids: list[Grid] = attrs.field(factory=list)
    baseline: str | None = None
    as_published: bool = False
    reading: dict[str, str] = attrs.field(factory=dict)

    def runs(self) -> Iterator[tuple[Shop, RunKey]]:
        for shop in self.shops:
            limit = self.limits.get(shop.name, NO_LIMIT)
            for heuristic, fingerprint in self.heuristics.items():
                for seed in self.seeds:
                    yield shop, RunKey(shop.hash, heuristic, fingerprint, seed, limit)

    def to_json(self) -> str:
        return json.dumps(attrs.asdict(self, recurse=False))

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        fields = {k: v for k, v in json.loads(text).items() if k in attrs.fields_dict(cls)}
        fields["shops"] = [Shop(*each) for each in fields["shops"]]
        fields["grids"] = [Grid(*each) for each in fields["grids"]]
        fields["best_known"] = {name: Bounds(*pair) for name, pair in fields["best_known"].items()}
        return cls(**fields)
