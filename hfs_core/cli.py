"""The parts of the ``hfs`` command for a plugin's own command. Import this only when it runs.

A command with ``cls=ReadingCommand`` gets the reading options of ``hfs solve`` as ``**reading``,
and ``read_shop(files, reading)`` gives the shop. `run_options` adds the seed, the time limit and
the evaluator.

``main`` is the name by which the script of an older install finds the command line.
"""

from hfs_cli import main
from hfs_cli.options import ReadingCommand, read_shop, run_options
from hfs_cli.terminal import columns, progress_bar

__all__ = ["ReadingCommand", "columns", "main", "progress_bar", "read_shop", "run_options"]
