"""The ``hfs`` command. This module imports nothing slow, so that it is soon ready for Ctrl-C."""

import gc
import os
import signal
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from hfs_cli.group import main

__all__ = ["main", "run"]


def __getattr__(name: str) -> object:
    if name != "main":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hfs_cli.group import main

    return main


def run() -> None:
    """The script. An exception from Ctrl-C inside an import may come out as any other error."""
    if is_ours := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _leave)
    # Imports make many objects and no garbage, so look for it seldom.
    gc.set_threshold(50_000)
    from hfs_cli.group import main
    from hfs_cli.pipes import outliving_its_reader

    sys.stdout, sys.stderr = map(outliving_its_reader, (sys.stdout, sys.stderr))
    try:
        main(prog_name="hfs", obj=_heed_interrupts if is_ours else None)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _heed_interrupts() -> None:
    """From here on there may be a plan to keep, or a file to clean up."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def _leave(_signal: int, _frame: object) -> None:
    os.write(2, b"Interrupted.\n")
    os._exit(130)
