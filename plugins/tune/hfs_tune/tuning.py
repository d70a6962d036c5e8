"""`tune`: split the shops, race on one part, and test the winner on the other."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import attrs
import pandas as pd

import hfs_bench
from hfs_core import InputError, Instance, Resolved, notice, resolve, whole_file
from hfs_tune.racing import FIRST_SHOPS, Race
from hfs_tune.space import Space, Values, free_parameters

Shops: TypeAlias = str | Path | Instance | Iterable[str | Path | Instance]

_RUNS_A_SHOP, _HELD_OUT_ONE_IN = 50, 3
_OF_READING = "objective", "variant", "constraints", "reading"
_NOTABLY_SLOWER = 1.5


@attrs.frozen(eq=False)
class Tuning:
    """What `tune` has found.

    Attributes
    ----------
    winner, default
        `hfs_core.solve` takes them, and ``name`` is the spec.
    candidates
        A row for each: its ``heuristic``, how many training ``shops`` it has run, its mean ``gap``
        to the default on those in percent, its ``error``, and each parameter's value.
    test
        The winner and the default on the test shops, or None if the default has won.
    findings
        The result, in sentences.
    """

    winner: Resolved
    default: Resolved
    candidates: pd.DataFrame
    test: hfs_bench.Experiment | None
    findings: list[str]


def tune(
    instances: Shops,
    heuristic: str | Callable[..., Any],
    out: str | Path,
    *,
    budget: int | None = None,
    vary: Mapping[str, Values] | None = None,
    test: Shops | None = None,
    seed: int = 0,
    repeats: int = 1,
    **options: Any,
) -> Tuning:
    """Search for the parameters with the lowest mean cost, and test them on other shops.

    Without ``vary``, each declared parameter varies that the spec does not set. A ``bool`` or a
    ``Literal`` takes all its values. So does a number whose ``minimum`` and ``maximum`` are at most
    16 times its default apart. Any other number but 0 goes from a quarter of its default to four
    times it, within its limits. Text, a size such as ``n/2``, and ``workers`` vary only if named.

    The default first runs on all the training shops. Then Optuna's TPE sampler proposes eight
    candidates at a time. They run the shops in a random order. After 4, 7, 14, 28 shops and so on,
    a candidate is dropped if Wilcoxon's test puts it behind the best, at p < 0.1. Only one that has
    run every shop can win.

    The winner has the lowest mean percent above the default's cost. If costs can be 0, as with
    tardiness, it has the lowest mean cost. Of objectives in order, only the first counts. For a
    tuner of your own, `hfs_bench.Runner` does and stores the runs.

    Parameters
    ----------
    instances, test
        The shops to train and to test on, as `hfs_bench.bench` takes them. Without ``test``, every
        third shop is kept for the test.
    heuristic
        A spec or a function. The values that a spec names stay fixed.
    budget
        The number of runs in training; by default, 50 for each shop and repeat.
    vary
        Such as ``{"d": "2:10", "tau": "0.01:2:log", "start": ["neh", "jbh2"]}``. None as a value
        stands for the declared range. By default, all the parameters that have one.
    seed, repeats
        Each candidate runs each shop with ``repeats`` seeds, from ``seed`` on.
    options
        As for `hfs_bench.bench`: ``time_limit``, ``objective``, ``workers`` and so on.
    """
    for name, value, least in ("seed", seed, 0), ("repeats", repeats, 1):
        if not (isinstance(value, int) and value >= least):
            raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
    if "seeds" in options:
        raise InputError("tune takes a seed and a number of repeats, in place of seeds")
    default = resolve(heuristic)
    space = Space(default, free_parameters(heuristic), vary)
    for values in space.corners():
        resolve(heuristic, **values)
    reading = {key: options.pop(key) for key in _OF_READING if key in options}
    training, testing = _split(instances, test, reading)
    runs = len(training) * repeats
    if (budget := _RUNS_A_SHOP * runs if budget is None else budget) < 2 * runs:
        raise InputError(
            f"a budget of {budget} runs is too small: the default and one candidate "
            f"need {2 * runs} on the {len(training)} training shops"
        )
    options |= {"seeds": range(seed, seed + repeats)}
    with hfs_bench.Runner(training, Path(out, "training"), **options) as runner:
        notice(f"trying {space}")
        race = Race(runner, len(training), space, functools.partial(resolve, heuristic), seed)
        race.run(budget // repeats, any(shop.objective.needs_due for shop in training))
    winner, experiment = race.best.heuristic, None
    _write(candidates := _table(race), Path(out, "candidates.csv"))
    findings = [*_of_training(race, len(training), repeats)]
    if race.best is not race.default:
        experiment = hfs_bench.bench(testing, [winner, default], Path(out, "test"), **options)
        findings += _of_test(experiment, winner.name, default.name, options.get("time_limit"))
    return Tuning(winner, default, candidates, experiment, findings)


def _split(
    instances: Shops, test: Shops | None, reading: dict[str, Any]
) -> tuple[list[Instance], list[Instance]]:
    training = hfs_bench.read_shops(instances, **reading)
    if test is None:
        # Not at random: a sorted folder or a testbed then gives every size to both parts.
        testing = training[_HELD_OUT_ONE_IN - 1 :: _HELD_OUT_ONE_IN]
        del training[_HELD_OUT_ONE_IN - 1 :: _HELD_OUT_ONE_IN]
    else:
        testing = hfs_bench.read_shops(test, **reading)
    if len(training) < FIRST_SHOPS:
        raise InputError(
            f"a race needs at least {FIRST_SHOPS} shops to train on, and there are {len(training)}"
            + " after every third is kept for the test" * (test is None)
        )
    twins = {shop: shop.name for shop in training}
    for shop in testing:
        if shop in twins:
            raise InputError(
                f"the test shop {shop.name} is the training shop {twins[shop]}; "
                "a test needs shops that the winner has not seen"
            )
    return training, testing


def _table(race: Race) -> pd.DataFrame:
    rows = [
        {"heuristic": name, "shops": len(each.gaps), "gap": each.gap, "error": each.error}
        | {f"parameter_{key}": value for key, value in each.values.items()}
        for name, each in race.candidates.items()
        if each.gaps
    ]
    table = pd.DataFrame(rows).sort_values(["shops", "gap"], ascending=[False, True], kind="stable")
    return table.reset_index(drop=True)


def _write(candidates: pd.DataFrame, path: Path) -> None:
    """The first three columns, which hold no free text. The spec has the values."""
    with whole_file(path) as temporary:
        table = candidates[["heuristic", "shops", "gap"]]
        table.to_csv(temporary, index=False, lineterminator="\n")


def _of_training(race: Race, shops: int, repeats: int) -> Iterator[str]:
    raced = [each for each in race.candidates.values() if each.gaps]
    counted = f"{len(raced)} candidate{'s' * (len(raced) > 1)}"
    yield f"Raced {counted} in {race.spent * repeats:,} runs on {shops} shops."
    if failed := [each for each in raced if each.error]:
        yield f"{len(failed)} failed, such as {failed[0].heuristic.name} {failed[0].error}"
    if race.best is race.default:
        yield f"None is better than the default, {race.default.heuristic.name}."
    else:
        yield f"Winner:  {race.best.heuristic.name}"
        yield f"Default: {race.default.heuristic.name}"
        yield (
            f"In training, the winner's cost is {-race.best.gap:.2f}% lower. "
            "That flatters it, since it was chosen there."
        )


def _of_test(
    experiment: hfs_bench.Experiment, winner: str, default: str, limit: object
) -> Iterator[str]:
    if missing := len(experiment.missing):
        first = experiment.missing.iloc[0]
        yield f"{missing} test runs failed, such as {first.heuristic}: {first.error}"
    if experiment.tests.empty:
        return
    test, summary = experiment.tests.iloc[0], experiment.summary.set_index("heuristic")
    wins, losses = (test.wins, test.losses)[:: 1 if test["first"] == winner else -1]
    runs = experiment.results[~experiment.results.instance.isin(experiment.missing.instance)]
    means = runs.groupby("heuristic").cost.mean()
    yield (
        f"On {wins + test.ties + losses} test shops, its mean cost is {means[winner]:,.2f} and the "
        f"default's {means[default]:,.2f}. It wins {wins}, ties {test.ties} and loses {losses}."
    )
    verdict = "The test does not show that it is better"
    if test.significant:
        verdict = f"It is significantly {'better' if test.better == winner else 'worse'}"
    yield f"{verdict} (Wilcoxon's p is {test.p:.2g})."
    if test.better != winner:
        yield "So keep the default, or tune again with more shops or more repeats."
    own, usual = summary.act_seconds[[winner, default]]
    if limit is None and own > _NOTABLY_SLOWER * usual > 0:
        yield (
            f"It takes {own / usual:.1f} times the default's CPU time. "
            "With a time limit, no candidate can win by running longer."
        )
