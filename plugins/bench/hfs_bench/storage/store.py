"""An experiment's folder: every run ever finished there, in one SQLite file."""

import contextlib
import datetime
import sqlite3
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import attrs

from hfs_bench.storage.packing import pack_shop, unpack_schedule, unpack_shop
from hfs_bench.storage.paths import make_folder
from hfs_bench.storage.plan import Outcome, Plan, RunKey
from hfs_core import HfsError, InputError, Instance, Schedule, notice

FORMAT_VERSION = 3
"""Version 3 adds shops with constraints, and fronts. A folder stays at 2 until it gets one."""
DATABASE = "runs.sqlite"
_APPLICATION_ID = int.from_bytes(b"hfsb")
_OUTPUTS = ("results.csv", "summary.csv", "report.html")
_SCHEMA = f"""
BEGIN;
CREATE TABLE plan (json TEXT NOT NULL);
CREATE TABLE instances (hash TEXT PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE environments (id INTEGER PRIMARY KEY, json TEXT NOT NULL UNIQUE);
CREATE TABLE launches (began TEXT, engine TEXT, runs INTEGER, seconds REAL);
CREATE TABLE runs (
    instance_hash TEXT NOT NULL, heuristic TEXT NOT NULL, fingerprint TEXT NOT NULL,
    seed INTEGER NOT NULL, time_limit REAL NOT NULL,
    makespan NUMERIC, lower_bound NUMERIC, cpu_seconds REAL, seconds REAL, evaluator TEXT,
    cut_short TEXT, error TEXT, timeout REAL, environment INTEGER, schedule BLOB,
    cost NUMERIC, evaluations INTEGER, improvements TEXT, costs TEXT,
    PRIMARY KEY (instance_hash, heuristic, fingerprint, seed, time_limit)
);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = 2;
COMMIT;
"""
# One transaction, which SQLite undoes if it does not reach its end.
_FROM_FORMAT_1 = """
BEGIN IMMEDIATE;
ALTER TABLE runs ADD COLUMN cost NUMERIC;
ALTER TABLE runs ADD COLUMN evaluations INTEGER;
ALTER TABLE runs ADD COLUMN improvements TEXT;
UPDATE runs SET cost = makespan;
PRAGMA user_version = 2;
COMMIT;
"""
_MEASURES = [name for name in attrs.fields_dict(Outcome) if name not in ("environment", "schedule")]


@attrs.frozen
class Launch:
    """One command that ran something: when, on what, how many runs, and its wall time."""

    began: str
    engine: str
    runs: int
    seconds: float


class Store:
    """Get one from `reading` or `writing`."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._began = time.monotonic()
        self.version = _version(database)

    def plan(self) -> Plan | None:
        row = self._database.execute("SELECT json FROM plan").fetchone()
        return Plan.from_json(row[0]) if row else None

    def set_plan(self, plan: Plan, shops: Iterable[Instance]) -> None:
        with self._database as database:
            known = {row[0] for row in database.execute("SELECT hash FROM instances")}
            pairs = zip(plan.shops, shops, strict=True)
            new = [(each.hash, pack_shop(shop)) for each, shop in pairs if each.hash not in known]
            database.executemany("INSERT INTO instances VALUES (?, ?)", new)
            database.execute("DELETE FROM plan")
            database.execute("INSERT INTO plan VALUES (?)", [plan.to_json()])
            # In the same transaction, so that no older release meets a shop that it would misread.
            is_new = plan.front_points or any(shop.constraints for shop in plan.shops)
            if self.version < 3 and is_new:
                database.execute("PRAGMA user_version = 3")
                if known:
                    notice(
                        "the folder now has format version 3, which hfs-bench 0.2.0 does not read"
                    )
        self.version = _version(database)

    def outcomes(self) -> dict[RunKey, Outcome]:
        """Every stored run, without its schedule."""
        environments = dict(self._database.execute("SELECT id, json FROM environments"))
        # An older file is read as it is, so that reading needs no right to write.
        known = _columns(self._database)
        measures = [n if n in known else "makespan" if n == "cost" else "NULL" for n in _MEASURES]
        columns = ", ".join([*RunKey._fields, "environment", *measures])
        return {
            RunKey(*row[:5]): Outcome(
                environment=environments.get(row[5]), **dict(zip(_MEASURES, row[6:], strict=True))
            )
            for row in self._database.execute(f"SELECT {columns} FROM runs").fetchall()
        }

    def schedule(self, key: RunKey, shop: Instance | None = None) -> Schedule | None:
        """``shop`` takes the place of the stored one, whose plugins may not be installed."""
        matches = " AND ".join(f"{column} = ?" for column in RunKey._fields)
        query = "SELECT schedule, data FROM runs JOIN instances ON hash = instance_hash"
        row = self._database.execute(f"{query} WHERE {matches}", key).fetchone()
        return unpack_schedule(row[0], shop or unpack_shop(row[1])) if row and row[0] else None

    def launches(self) -> list[Launch]:
        rows = self._database.execute("SELECT * FROM launches WHERE runs ORDER BY rowid")
        return [Launch(*row) for row in rows]

    def begin_launch(self, engine: str) -> None:
        now = datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC")
        with self._database as database:
            database.execute("INSERT INTO launches VALUES (?, ?, 0, 0)", [now, engine])

    def add(self, finished: list[tuple[RunKey, Outcome]]) -> None:
        """Store the runs in one transaction, which is on the disk when this returns."""
        environments = {(outcome.environment,) for _, outcome in finished if outcome.environment}
        rows = [
            (*key, *(getattr(each, name) for name in _MEASURES), each.schedule, each.environment)
            for key, each in finished
        ]
        columns = [*RunKey._fields, *_MEASURES, "schedule"]
        with self._database as database:
            database.executemany(
                "INSERT OR IGNORE INTO environments VALUES (NULL, ?)", environments
            )
            database.executemany(
                f"INSERT OR REPLACE INTO runs ({', '.join(columns)}, environment) "
                f"VALUES ({'?, ' * len(columns)} (SELECT id FROM environments WHERE json = ?))",
                rows,
            )
            database.execute(
                "UPDATE launches SET runs = runs + ?, seconds = ? "
                "WHERE rowid = (SELECT max(rowid) FROM launches)",
                [len(rows), time.monotonic() - self._began],
            )


@contextlib.contextmanager
def reading(folder: Path) -> Iterator[Store]:
    """One consistent view, which is safe while another process adds runs."""
    if not (folder / DATABASE).is_file():
        raise InputError(f"{folder} holds no experiment: there is no {DATABASE} in it")
    with _connected(folder / DATABASE) as database:
        database.execute("BEGIN")
        if _is_new(database, folder):
            raise InputError(f"{folder} holds no runs yet")
        yield Store(database)


@contextlib.contextmanager
def writing(folder: Path) -> Iterator[Store]:
    """The folder's store, made if need be, for this process alone."""
    make_folder(folder)
    theirs = [name for name in _OUTPUTS if (folder / name).exists()]
    if theirs and not (folder / DATABASE).exists():
        raise InputError(
            f"{folder} holds a {theirs[0]} but no {DATABASE}; choose another folder, "
            "so that it is not overwritten"
        )
    with _locked(folder), _connected(folder / DATABASE) as database:
        if _is_new(database, folder):
            database.executescript(_SCHEMA)
        # No write-ahead log: it does not work on the network disks that clusters have.
        database.execute("PRAGMA journal_mode = TRUNCATE")
        database.execute("PRAGMA synchronous = FULL")
        if _version(database) == 1:
            database.executescript(_FROM_FORMAT_1)
            notice(f"{folder} now has format version 2, which hfs-bench 0.1.0 does not read")
        # An older release names its columns, so one more does not stop it.
        if "costs" not in _columns(database):
            database.execute("ALTER TABLE runs ADD COLUMN costs TEXT")
        yield Store(database)
        database.execute("PRAGMA journal_mode = DELETE")


def _columns(database: sqlite3.Connection) -> set[str]:
    return {row[1] for row in database.execute("PRAGMA table_info(runs)")}


def _version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def _is_new(database: sqlite3.Connection, folder: Path) -> bool:
    if not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
        return True
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise InputError(f"{folder / DATABASE} was not written by hfs; choose another folder")
    if not 1 <= (version := _version(database)) <= FORMAT_VERSION:
        raise InputError(
            f"{folder} has format version {version}, and this hfs-bench reads versions 1 to "
            f"{FORMAT_VERSION}; upgrade hfs-bench"
        )
    return False


@contextlib.contextmanager
def _connected(path: Path, patience: float = 120) -> Iterator[sqlite3.Connection]:
    try:
        with contextlib.closing(sqlite3.connect(path, timeout=patience)) as database:
            yield database
    except sqlite3.OperationalError as error:
        raise HfsError(
            f"cannot use {path}: {error}. If the disk is full, make room and repeat the command; "
            "the runs stored so far are kept"
        ) from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is damaged, or was not written by hfs: {error}") from error


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    # SQLite's lock works on every system, and ends with its process however that ends.
    with _connected(folder / ".lock", patience=1) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise InputError(
                f"another process is running an experiment in {folder}; "
                "wait for it, or choose another folder"
            ) from None
        yield
