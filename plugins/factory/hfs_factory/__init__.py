"""Real factories for hfs: setups, machines that differ, lags and shifts. See docs/factory.md."""

from hfs_core import Variant, hookimpl
from hfs_factory.builder import FactoryBuilder
from hfs_factory.calendars import Calendar
from hfs_factory.ticks import StageTable, Tables
from hfs_factory.variant import Factory, tables

__all__ = ["Calendar", "Factory", "FactoryBuilder", "StageTable", "Tables", "tables"]


@hookimpl
def hfs_variants() -> list[type[Variant]]:
    return [Factory]
