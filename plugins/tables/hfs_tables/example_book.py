"""A joinery's week as an order book: each table's rows, and what the template says beside it."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

ExampleCell = str | float | date | time | None


class Example(NamedTuple):
    rows: Sequence[Sequence[ExampleCell]]
    explanation: str


def _day(day: int) -> date:
    return date(2027, 1, day)


_ORDERS = [
    ("Chair", 40, "white", None, 6, 1),
    ("Desk", 12, "oak", None, 5, 2),
    ("Shelf", 30, "white", None, 5, 1),
    ("Table", 10, "black", None, 6, 1),
    ("Cabinet", 8, "grey", None, 5, 3),
    ("Bench", 20, "oak", None, 7, 1),
    ("Chair", 24, "black", None, 7, 1),
    ("Shelf", 20, "grey", None, 6, 1),
    ("Desk", 16, "white", None, 8, 2),
    ("Table", 14, "oak", 5, 7, 1),
    ("Cabinet", 10, "white", 5, 7, 1),
    ("Bench", 12, "black", 5, 6, 1),
    ("Chair", 32, "grey", 5, 8, 1),
    ("Shelf", 36, "oak", 6, 8, 1),
    ("Desk", 12, "black", 6, 6, 3),
    ("Table", 8, "white", 6, 8, 1),
    ("Chair", 16, "oak", 6, 8, 1),
    ("Cabinet", 6, "black", 6, 8, 2),
]
_STAGES = ["Cutting", "Routing", "Assembly", "Painting", "Packing"]

BOOK = {
    "Orders": Example(
        [["Order", "Product", "Quantity", "Colour", "Release", "Due", "Weight"]]
        + [
            [f"A-{number}", product, quantity, colour, release and _day(release), _day(due), weight]
            for number, (product, quantity, colour, release, due, weight) in enumerate(_ORDERS, 101)
        ],
        "A row for each order. Type your own over these, on every sheet.\n\n"
        "Release is the first day on which work can start. Due means the end of that day. "
        "You can add a time to either.\n\n"
        "An order with Weight 3 matters three times as much when it is late.\n\n"
        "Colour is here because the setups depend on it.\n\n"
        "Only Orders and Times are needed. Delete any other sheet or column that you do not need.",
    ),
    "Times": Example(
        [
            ["Product", *(f"{stage} (min/piece)" for stage in _STAGES)],
            ["Chair", 6, 4, 12, 8, 3],
            ["Desk", 18, 10, 30, 16, 8],
            ["Shelf", 7, None, 10, 6, 3],
            ["Table", 16, 9, 24, 18, 7],
            ["Cabinet", 28, 15, 55, 25, 10],
            ["Bench", 10, 5, 16, 10, 4],
        ],
        "A row for each product. A column for each stage, in the order of the work.\n\n"
        "The heading gives the unit. With /piece, the time is multiplied by the quantity.\n\n"
        "Leave a cell empty if the product skips that stage.",
    ),
    "Machines": Example(
        [
            ["Machine", "Stage", "Speed", "Shift"],
            ["Panel saw", "Cutting", 2, "Day"],
            ["Old saw", "Cutting", 1, "Day"],
            ["CNC", "Routing", 1, "Long"],
            *((f"Team {name}", "Assembly", 1, "Day") for name in "ABC"),
            ["Large booth", "Painting", 1, "Long"],
            ["Small booth", "Painting", 0.5, "Day"],
            ["Packing line", "Packing", 1, "Long"],
        ],
        "A row for each machine or team.\n\n"
        "A machine with Speed 2 needs half the time.\n\n"
        "Shift is a name from the sheet Shifts.",
    ),
    "Stages": Example(
        [
            ["Stage", "Wait after (min)", "Unbroken"],
            ["Routing", None, "yes"],
            ["Painting", 120, "no"],
        ],
        "Only for stages that have something special.\n\n"
        "Wait after is time for drying or transport. It needs no machine, and also passes at "
        "night.\n\n"
        "Unbroken means that the work cannot pause for a break.",
    ),
    "Setups": Example(
        [
            ["Stage", "From", "To", "Minutes"],
            ["Painting", "start", "*", 10],
            ["Painting", "*", "*", 20],
            ["Painting", "black", "white", 60],
            ["Painting", "grey", "white", 40],
        ],
        "The time to change a machine from one kind of work to another.\n\n"
        "From and To are values from a column of Orders, such as the colour or the product.\n\n"
        "start is a machine's first order. * is any other value.",
    ),
    "Shifts": Example(
        [
            ["Shift", "Days", "From", "To"],
            ["Day", "Mon-Fri", time(6), time(10)],
            ["Day", "Mon-Fri", time(10, 30), time(15)],
            ["Long", "Mon-Fri", time(6), time(22)],
        ],
        "The working hours of every week.\n\n"
        "For a shift with a break, write two rows with the same name.\n\n"
        "Write days as Mon-Fri or as Sat, Sun. A shift may pass midnight.",
    ),
    "Downtime": Example(
        [
            ["Machine", "From", "To"],
            ["Panel saw", datetime(2027, 1, 5, 6), datetime(2027, 1, 5, 9)],
        ],
        "Repairs and holidays.\n\n"
        "Name a machine or a stage. Leave the name empty to close the whole factory.\n\n"
        "For overtime, add a sheet like this one and name it Overtime.",
    ),
    "Settings": Example(
        [["Setting", "Value"], ["Start", datetime(2027, 1, 4, 6)], ["Objective", "tardiness"]],
        "Start is when the plan begins.\n\n"
        "Objective is what hfs makes as small as it can:\n"
        "tardiness: the total time that orders are late\n"
        "late_jobs: the number of late orders\n"
        "max_tardiness: the longest delay\n"
        "flow_time: the time that orders spend in the shop\n"
        "makespan: when the last order ends",
    ),
}
