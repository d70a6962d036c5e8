"""The five dispatching rules of the 2018 study."""

from hfs_core.decoding.rules import FIFO, RANDOM, Rule
from hfs_core.hookspecs import hookimpl


@hookimpl
def hfs_rules() -> list[Rule]:
    return [
        FIFO,
        Rule("spt", lambda shop: shop.times, help="Shortest time at the stage (Barman 1997)."),
        Rule("lpt", lambda shop: -shop.times, help="Longest time at the stage."),
        Rule(
            "pt_winq_at",
            lambda shop: shop.times,
            arrival_weight=1,
            help="Lowest time + work in the next queue + arrival (Holthaus and Rajendran 1997)."
            "\n\nAll the jobs of a queue face the same next queue, so that term drops out. It is "
            "also left out where jobs skip stages.",
        ),
        RANDOM,
    ]
