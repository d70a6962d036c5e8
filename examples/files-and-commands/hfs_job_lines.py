r"""A reader for lines such as ``Desk: 4 3``, a writer, a testbed and a command.

$ printf 'Desk: 4 3\nChair: 2 6\n' > week.jobs
$ hfs --plugins-dir . solve week.jobs -H neh -o plan.seq
$ hfs --plugins-dir . size week.jobs
$ hfs --plugins-dir . generate tiny --out tiny
"""

import click

from hfs_core import InputError, Instance, InstanceSet, Reader, Writer, hookimpl, read


def claim(source):
    return 80 if source.suffix == ".jobs" else 0


def read_lines(source):
    jobs = {}
    for number, line in enumerate((source.text or "").splitlines(), 1):
        name, _, times = line.partition(":")
        if not times.split() or not all(map(str.isdecimal, times.split())):
            raise InputError(f"line {number}: write a name, a colon and whole times")
        jobs[name] = [int(time) for time in times.split()]
    return Instance(list(jobs.values()), jobs=list(jobs))


def write_sequence(result, path):
    path.write_text("\n".join(result.sequence), encoding="utf-8")


def tiny_shops():
    return [Instance([[k, 3], [2, k], [4, 4]], name=f"tiny{k}") for k in range(1, 6)]


@click.command()
@click.argument("file")
def size(file):
    """Count a shop's jobs."""
    click.echo(read(file).n_jobs)


@hookimpl
def hfs_readers():
    return [Reader("lines", claim, read_lines, help="A job on each line.")]


@hookimpl
def hfs_writers():
    return [Writer("sequence", (".seq",), write_sequence, "The jobs in order, one on a line.")]


@hookimpl
def hfs_instance_sets():
    return [InstanceSet("tiny", tiny_shops, "Five shops of three jobs.")]


@hookimpl
def hfs_commands():
    return [size]
