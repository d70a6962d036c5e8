"""Order books of three plants, with the columns that plugins add."""

from datetime import date, datetime, time

from hfs_tables.example_book import BOOK, Example, ExampleCell


def _as_usual(table: str, *rows: list[ExampleCell]) -> Example:
    return Example(rows, BOOK[table].explanation)


def _settings(hour: int) -> Example:
    start = datetime(2027, 1, 4, hour)
    return _as_usual("Settings", ["Setting", "Value"], ["Start", start], ["Objective", "tardiness"])


_ORDERS = "A row for each order. Type your own over these, on every sheet.\n\n"
_TIMES = "A row for each product. A column for each stage, in the order of the work.\n\n"
_MACHINES = "A row for each machine. Shift is a name from the sheet Shifts.\n\n"
_CAPACITY = (
    "Capacity is what one machine holds at once. Orders in one load start and end together. "
    "Leave it empty where a machine takes one order at a time."
)

# Each day's doughs: the product, the dough, the trays and the hour at which the van leaves.
_DAILY = [("Baguette", "wheat", 8, 8), ("Rolls", "wheat", 10, 9), ("Rye loaf", "rye", 12, 10)]
_SPECIALS = [
    [("Seed loaf", "seeded", 6, 10), ("Seed rolls", "seeded", 8, 8)],
    [("Brioche", "sweet", 6, 9), ("Buns", "sweet", 9, 10)],
]
_BAKERY = {
    "Orders": Example(
        [["Order", "Product", "Dough", "Size (trays)", "Release", "Due"]]
        + [
            [
                f"{name} {product}",
                product,
                dough,
                trays,
                date(2027, 1, day),
                datetime(2027, 1, day, van),
            ]
            for day, name in enumerate(["Mon", "Tue", "Wed", "Thu", "Fri"], 4)
            for product, dough, trays, van in _DAILY + _SPECIALS[day % 2]
        ],
        f"{_ORDERS}Size is the room that the order takes in an oven.\n\n"
        "Release is the day of baking. Due is when the van leaves.\n\n"
        "Dough is here because the cleaning depends on it.",
    ),
    "Times": Example(
        [
            [
                "Product",
                *(f"{s} (min)" for s in ("Mixing", "Shaping", "Proofing", "Baking", "Packing")),
            ],
            ["Baguette", 20, 30, 60, 25, 15],
            ["Rolls", 20, 35, 50, 20, 25],
            ["Rye loaf", 25, 25, 70, 60, 20],
            ["Seed loaf", 25, 20, 60, 45, 15],
            ["Seed rolls", 20, 30, 50, 25, 20],
            ["Brioche", 35, 30, 90, 30, 15],
            ["Buns", 30, 40, 75, 20, 25],
        ],
        f"{_TIMES}Each time is for one dough. A load takes the longest time of its orders.",
    ),
    "Machines": Example(
        [
            ["Machine", "Stage", "Shift"],
            ["Spiral mixer", "Mixing", "Bakers"],
            ["Small mixer", "Mixing", "Bakers"],
            ["Divider", "Shaping", "Bakers"],
            ["Bench", "Shaping", "Bakers"],
            *([f"Proofer {number}", "Proofing", "Bakers"] for number in (1, 2)),
            ["Rack oven", "Baking", "Bakers"],
            ["Packing table", "Packing", "Dispatch"],
        ],
        _MACHINES.strip(),
    ),
    "Stages": Example(
        [
            ["Stage", "Max wait after (min)", "Wait after (min)", "Capacity (trays)", "Unbroken"],
            ["Mixing", 30, None, None, "yes"],
            ["Shaping", 20, None, None, "yes"],
            ["Proofing", 15, None, 20, "yes"],
            ["Baking", None, 40, 20, "yes"],
        ],
        "Max wait after is the longest that a dough may wait for its next stage. Leave it empty "
        f"for no limit.\n\nWait after is the shortest wait. Here the bread cools.\n\n{_CAPACITY}",
    ),
    "Setups": _as_usual(
        "Setups",
        ["Stage", "From", "To", "Minutes"],
        ["Mixing", "*", "*", 10],
        ["Mixing", "seeded", "*", 25],
        ["Shaping", "*", "*", 5],
        ["Shaping", "seeded", "*", 15],
    ),
    "Shifts": _as_usual(
        "Shifts",
        ["Shift", "Days", "From", "To"],
        ["Bakers", "Mon-Sat", time(4), time(12)],
        ["Dispatch", "Mon-Sat", time(6), time(14)],
    ),
    "Settings": _settings(4),
}

_PARTS = [
    *(("Shaft", 50, 5), ("Flange", 65, 5), ("Bush", 130, 6), ("Housing", 20, 6), ("Shaft", 30, 6)),
    *(("Bracket", 80, 7), ("Flange", 40, 7), ("Pulley", 40, 7), ("Bush", 95, 7)),
    *(("Housing", 25, 8), ("Pulley", 30, 5), ("Bracket", 50, 8), ("Shaft", 60, 8)),
    ("Flange", 50, 6),
]
_MACHINE_SHOP = {
    "Orders": Example(
        [["Order", "Product", "Quantity", "Due"]]
        + [
            [f"W-{number}", part, quantity, date(2027, 1, due)]
            for number, (part, quantity, due) in enumerate(_PARTS, 501)
        ],
        f"{_ORDERS}Due means the end of that day. You can add a time.",
    ),
    "Times": Example(
        [
            [
                "Product",
                *(f"{s} (min/piece)" for s in ("Sawing", "Turning", "Milling", "Inspection")),
            ],
            ["Shaft", 1, 6, 3, 2],
            ["Flange", 1, 4, 3, 1],
            ["Bush", 0.5, 2, None, 1],
            ["Housing", 3, 8, 14, 5],
            ["Bracket", 1, None, 5, 1],
            ["Pulley", 2, 7, 2, 2],
        ],
        f"{_TIMES}Leave a cell empty if the product skips that stage.",
    ),
    "Machines": Example(
        [
            ["Machine", "Stage", "Shift", "Crew", "Setup crew"],
            ["Band saw", "Sawing", "Day", "Operators", None],
            *([f"Lathe {number}", "Turning", "Day", "Operators", "Setter"] for number in (1, 2)),
            *([f"Mill {number}", "Milling", "Day", "Operators", "Setter"] for number in (1, 2)),
            ["Gauge table", "Inspection", "Day", None, None],
        ],
        f"{_MACHINES}A machine needs one member of its Crew while it works, and one of its Setup "
        "crew during a setup.\n\nTo name several crews, put commas between them.",
    ),
    "Crews": Example(
        [["Crew", "Size"], ["Operators", 3], ["Setter", 1]],
        "People or tools that several machines share.\n\nSize is how many there are at one time.",
    ),
    "Stages": Example(
        [["Stage", "Buffer before"], ["Turning", 3], ["Milling", 2], ["Inspection", 2]],
        "Buffer before is how many orders can wait in front of the stage. If there is no room, a "
        "finished order stays on its machine.\n\nLeave it empty for no limit.",
    ),
    "Setups": _as_usual(
        "Setups",
        ["Stage", "From", "To", "Minutes"],
        ["Turning", "start", "*", 30],
        ["Turning", "*", "*", 40],
        ["Turning", "Flange", "Pulley", 20],
        ["Milling", "start", "*", 30],
        ["Milling", "*", "*", 45],
    ),
    "Shifts": _as_usual(
        "Shifts",
        ["Shift", "Days", "From", "To"],
        ["Day", "Mon-Fri", time(7), time(12)],
        ["Day", "Mon-Fri", time(12, 30), time(16)],
    ),
    "Settings": _settings(7),
}

_BOARDS = [
    *(("Sensor", 250, 5), ("Controller", 150, 5), ("Power supply", 120, 5), ("Display", 190, 5)),
    *(("Gateway", 100, 5), ("Sensor", 300, 6), ("Controller", 200, 6), ("Power supply", 180, 6)),
    *(("Display", 120, 7), ("Gateway", 150, 7), ("Sensor", 200, 7), ("Controller", 120, 7)),
    *(("Power supply", 150, 8), ("Display", 220, 6), ("Gateway", 80, 5), ("Sensor", 150, 8)),
]
_ELECTRONICS = {
    "Orders": Example(
        [["Order", "Product", "Quantity", "Due"]]
        + [
            [f"E-{number}", board, quantity, date(2027, 1, due)]
            for number, (board, quantity, due) in enumerate(_BOARDS, 301)
        ],
        f"{_ORDERS}The Quantity is also the room that the order takes in the burn-in oven. "
        "The sheet Settings says so.",
    ),
    "Times": Example(
        [
            [
                "Product",
                *(f"{stage} (min/piece)" for stage in ("Printing", "Placement", "Reflow")),
                *("Burn-in (min)", "Testing (min/piece)"),
            ],
            ["Sensor", 0.3, 0.8, 0.4, None, 0.5],
            ["Controller", 0.5, 2, 0.6, 480, 1.5],
            ["Power supply", 0.5, 1.2, 0.8, 720, 1],
            ["Display", 0.4, 1.5, 0.5, 360, 1],
            ["Gateway", 0.6, 2.5, 0.7, 480, 2],
        ],
        f"{_TIMES}With /piece, the time is multiplied by the quantity. Burn-in takes the same time "
        "for any quantity.\n\nLeave a cell empty if the product skips that stage.",
    ),
    "Machines": Example(
        [
            ["Machine", "Stage", "Line", "Speed", "Shift"],
            *(
                [f"{machine} {line}", stage, line, speed, "Two shifts"]
                for line, pace in (("North", 1.25), ("South", 1))
                for machine, stage, speed in (
                    ("Printer", "Printing", 1),
                    ("Placer", "Placement", pace),
                    ("Reflow", "Reflow", 1),
                )
            ),
            ["Burn-in oven", "Burn-in", None, 1, "Always"],
            ["Tester", "Testing", None, 1, "Two shifts"],
        ],
        f"{_MACHINES}An order stays on one Line. A machine with no line serves them all.",
    ),
    "Stages": Example([["Stage", "Machines", "Capacity (boards)"], ["Burn-in", 1, 300]], _CAPACITY),
    "Setups": _as_usual(
        "Setups",
        ["Stage", "From", "To", "Minutes"],
        ["Printing", "*", "*", 15],
        ["Placement", "start", "*", 30],
        ["Placement", "*", "*", 45],
        ["Placement", "Controller", "Gateway", 20],
    ),
    "Shifts": _as_usual(
        "Shifts",
        ["Shift", "Days", "From", "To"],
        ["Two shifts", "Mon-Fri", time(6), time(22)],
        ["Always", "Mon-Sun", time(0), time(0)],
    ),
    "Settings": Example(
        [*_settings(6).rows, ["Size", "Quantity"]],
        f"{BOOK['Settings'].explanation}\n\nSize names the column of Orders that fills an oven.",
    ),
}

PLANTS = {"bakery": _BAKERY, "machine-shop": _MACHINE_SHOP, "electronics": _ELECTRONICS}
