"""The name by which the ``hfs`` script of an older install finds the command line."""

from hfs_cli import main

__all__ = ["main"]
