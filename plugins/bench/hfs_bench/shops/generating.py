"""`generate`: a testbed or shops of any size, in memory or as files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from hfs_bench.shops.additions import Additions
from hfs_bench.shops.constraints import Drawn, as_list, with_drawn
from hfs_bench.shops.hardness import checked_judges, hardest
from hfs_bench.shops.instances import of_testbed
from hfs_bench.shops.shifts import Shifts
from hfs_bench.shops.testbeds import MODULUS, SETUPS, Taillard, draw_shop, seed_of, shop_name
from hfs_bench.storage.packing import plain
from hfs_bench.storage.paths import file_names, make_folder
from hfs_core import InputError, Instance, Objective, notice, write
from hfs_core.limits import check_size

_DRAWS_A_HARD_SHOP = 10


def generate(
    testbed: str | None = None,
    *,
    jobs: int | None = None,
    stages: int | None = None,
    machines: int | Sequence[int] | None = None,
    setup: int | None = None,
    count: int | None = None,
    seed: int | None = None,
    taillard_seed: int | None = None,
    out: str | Path | None = None,
    format: str | None = None,
    tardiness_factor: float | None = None,
    due_range: float | None = None,
    release_range: float | None = None,
    max_weight: int | None = None,
    objective: Objective | str | None = None,
    machine_spread: float | None = None,
    ineligible: float | None = None,
    families: int | None = None,
    max_setup_time: int | None = None,
    max_lag: int | None = None,
    shifts: str | None = None,
    unbroken: Sequence[int] | None = None,
    constraints: Drawn | Iterable[Drawn] | None = None,
    hard: bool = False,
    draws: int | None = None,
    judges: str | Iterable[str] | None = None,
) -> list[Instance]:
    """The shops of a testbed, or random shops with times from 1 to 99.

    You can rebuild a shop in any language. Take its name, such as ``beta1_n50_m10_s2_r07``, and
    read the first 8 bytes of the name's SHA-256 as a big-endian number ``h``. The first state is
    ``x = 1 + h mod (2³¹ − 2)``. A draw is Taillard's (1993): set ``x ← 16807·x mod (2³¹ − 1)``, and
    give ``low + ⌊x · (high − low + 1) / (2³¹ − 1)⌋``.

    Draw the times from 1 to 99: all the jobs of stage 1, then of stage 2, and so on. With ``s =
    0``, then draw the stage that has 2 machines from 1 to ``m``. With ``s = 2``, draw each stage's
    machines from 1 to 3. ``hfs_bench/shops/additions.py`` describes the draws of dates and
    factories, and ``hard1.txt`` beside it lists the shops of ``hard1``.

    Parameters
    ----------
    testbed
        An installed instance set, such as ``"beta1"``. Otherwise give the size.
    machines, setup
        A count for each stage or one for all; or the study's ``s``: 0 (one stage of 2 machines,
        the others 3), 1 (all 3, the default) or 2 (each 1 to 3).
    count, seed
        How many shops (1), and a number that picks another draw (0).
    taillard_seed
        In place of ``seed``, the generator's own first state, to rebuild a published instance.
    out, format
        A folder to write the shops to, as ``"txt"`` or ``"json"``. The options below need JSON.
    tardiness_factor, due_range
        ``T`` and ``R``: due times are from ``P(1 - T - R/2)`` to ``P(1 - T + R/2)``, where ``P``
        is a lower bound on the makespan.
    release_range, max_weight
        Release times are from 0 to this share of ``P``, and weights from 1 to this number.
    objective
        The shops' own objective.
    machine_spread, ineligible
        A machine is slower than the job's fastest by up to this share, and cannot run the job
        with this chance. These and the options below need hfs-factory.
    families, max_setup_time
        The number of families at each stage, and the longest setup between two of them.
    max_lag
        The longest lag after an operation.
    shifts, unbroken
        Each day's working hours, such as ``"6-10,10:30-14"``; and the stages, from 1, whose
        operations cannot pause.
    constraints
        Specs such as ``"buffers(before=1)"``, or objects. A bare name or a class gets random data
        from its ``example``. They are added in this order, after all else.
    hard, draws, judges
        Draw ``draws`` shops, by default ten times ``count``. Keep the ``count`` on which the
        heuristics ``judges`` end furthest from the bound and from each other.
    """
    additions = Additions(
        tardiness_factor=tardiness_factor,
        due_range=due_range,
        release_range=release_range,
        max_weight=max_weight,
        objective=objective,
        machine_spread=machine_spread,
        ineligible=ineligible,
        families=families,
        max_setup_time=max_setup_time,
        max_lag=max_lag,
        shifts=None if shifts is None else Shifts.parse(shifts),
        unbroken=tuple(unbroken or ()),
    )
    adds, wanted = additions != Additions(), as_list(constraints)
    if format not in (None, "txt", "json"):
        raise InputError(f"the format must be txt or json, not {format!r}")
    if (adds or wanted) and format == "txt":
        raise InputError("a txt file holds only times and machines; these shops need --format json")
    if count is not None and count < 1:
        raise InputError(f"the count must be at least 1, not {count}")
    drawn = _draws(count or 1, hard, draws, judges)
    judges = checked_judges(judges) if hard else []
    if testbed is None:
        shops = _random_shops(jobs, stages, machines, setup, drawn, seed, taillard_seed)
    elif hard or any(
        x is not None for x in (jobs, stages, machines, setup, count, seed, taillard_seed)
    ):
        raise InputError(f"the testbed {testbed} is fixed; name a testbed or give a size, not both")
    else:
        shops = of_testbed(testbed)
    names = [shop.name for shop in shops]
    if adds:
        shops = [additions.applied_to(plain(shop)) for shop in shops]
    if wanted:
        shops = [with_drawn(plain(s), wanted, name) for s, name in zip(shops, names, strict=True)]
    if judges:
        shops = hardest(shops, count or 1, judges)
    if format is None:
        format = "json" if adds or any(map(_is_more_than_times, shops)) else "txt"
    if out is not None:
        folder = make_folder(Path(out))
        named = list(zip(shops, file_names([shop.name for shop in shops]), strict=True))
        for shop, name in named:
            write(shop, folder / f"{name}.{format}")
        if changed := [(shop.name, name) for shop, name in named if shop.name != name]:
            notice(
                f"not every shop's name fits a file: {changed[0][0]!r} is written as "
                f"{changed[0][1]}.{format}{', and others likewise' * (len(changed) > 1)}"
            )
    return shops


def _draws(count: int, hard: bool, draws: int | None, judges: object) -> int:
    if not hard and (draws is not None or judges):
        raise InputError("--draws and --judge choose hard shops, so they need --hard")
    if draws is not None and draws < count:
        raise InputError(f"cannot keep {count} shops of {draws} draws")
    return draws or (_DRAWS_A_HARD_SHOP * count if hard else count)


def _is_more_than_times(shop: Instance) -> bool:
    return bool(shop.features or shop.additions or shop.has_due or (shop.weights != 1).any())


def _random_shops(
    jobs: int | None,
    stages: int | None,
    machines: int | Sequence[int] | None,
    setup: int | None,
    count: int,
    seed: int | None,
    taillard_seed: int | None,
) -> list[Instance]:
    if stages is None and isinstance(machines, Sequence):
        stages = len(machines)
    if jobs is None or stages is None:
        raise InputError("name a testbed, such as beta1, or give the numbers of jobs and stages")
    check_size(jobs, stages)
    if machines is not None and setup is not None:
        raise InputError("give the machines or a set-up, not both")
    if setup is not None and setup not in SETUPS:
        raise InputError(f"the set-up must be 0, 1 or 2, not {setup!r}")
    stream, prefix = None, f"shop{seed or 0}"
    if taillard_seed is not None:
        if seed is not None:
            raise InputError("give a seed or a Taillard seed, not both")
        if not 0 < taillard_seed < MODULUS:
            raise InputError(f"a Taillard seed is from 1 to {MODULUS - 1}, not {taillard_seed}")
        stream, prefix = Taillard(taillard_seed), f"taillard{taillard_seed}"
    if machines is None:
        machines, setup = 3, 1 if setup is None else setup
    names = [shop_name(prefix, jobs, stages, setup, r + 1) for r in range(count)]
    return [
        draw_shop(name, stream or Taillard(seed_of(name)), jobs, stages, setup, machines)
        for name in names
    ]
