"""The core's rules with an index, and its machine rules."""

from hfs_core.decoding.machine_rules import EARLIEST_END, MachineRule
from hfs_core.decoding.rules import Rule
from hfs_core.hookspecs import hookimpl
from hfs_core.interfaces.makers import with_parameters


@with_parameters
def formula(index: str = "arrival") -> Rule:
    return Rule("formula", index=index, help="The lowest value of your own formula.")


# Older plugins may have these names already, and they keep them.
@hookimpl(trylast=True)
def hfs_rules() -> list[Rule]:
    return [Rule("sst", index="setup", sees_machine=True, help="Shortest setup time."), formula]


@hookimpl
def hfs_machine_rules() -> list[MachineRule]:
    return [
        EARLIEST_END,
        MachineRule("earliest_free", "free", help="The machine that falls free first."),
        MachineRule("shortest_time", "time", help="The machine that does the work fastest."),
    ]
