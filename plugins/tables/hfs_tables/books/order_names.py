"""What each order is called. A name is made of its own row, and never of the row's place.

`hfs_core.model.identity` takes these names apart, to find an order in an older plan.
"""

from collections import Counter

from hfs_tables import vocabulary
from hfs_tables.books.columns import Column
from hfs_tables.cells import Cell, is_blank, text_of
from hfs_tables.interpreting.names import filled_down, refuse_repeats
from hfs_tables.labels import Label, label_of
from hfs_tables.roles import Role, has_word


def order_names(
    named: Column, key: Column, products: list[str], columns: list[Column], notes: list[str]
) -> list[str]:
    """``SO-1``; ``SO-1 Frame`` if it has several lines; with no number, ``Chair ×40 2027-01-08``.

    ``named`` has the orders' numbers. ``key`` names their rows of the times, and may be the same.
    """
    if named is not key:
        named.cells = filled_down(named.cells)
    names = named.each(_name)
    if named is not key:
        names = _told_apart(names, [products])
        if len(set(names)) < len(names) and (line := _line_numbers(columns, named, key)):
            names = _told_apart(names, [line.each(text_of)])
    elif key.role is not Role.ORDER:
        names = _without_numbers(names, key, columns, notes)
    cure = "give each order a name of its own, or number its lines in a column Line"
    refuse_repeats(names, "order", named.place, cure)
    return names


def _name(cell: Cell) -> str:
    if is_blank(cell):
        raise ValueError("the order has no name")
    return text_of(cell)


def _told_apart(names: list[str], columns: list[list[str]]) -> list[str]:
    """Each name that is repeated gets its row's cells of these columns."""
    counts = Counter(names)
    rows = zip(names, *columns, strict=True)
    return [" ".join(filter(None, row)) if counts[row[0]] > 1 else row[0] for row in rows]


def _line_numbers(columns: list[Column], *others: Column) -> Column | None:
    lines = (c for c in columns if c not in others and has_word(c.heading, vocabulary.LINE))
    return next(lines, None)


def _without_numbers(
    products: list[str], key: Column, columns: list[Column], notes: list[str]
) -> list[str]:
    """Only rows that are alike in everything are numbered, since any of them may be the first."""
    roles = Role.QUANTITY, Role.DUE, Role.DELIVERY, Role.RELEASE
    usual = [c for role in roles for c in columns if c.role is role and not c.is_empty][:2]
    for column in key, *usual:
        column.is_in_name = key.role is Role.PRODUCT or len(set(products)) < len(products)
    if len(set(products)) == len(products):
        return products
    notes.append(key.sheet.at("the orders have no numbers; add a column Order to keep their names"))
    names = _told_apart(products, list(map(_texts, usual)))
    others = [
        c for c in columns if c not in (key, *usual) and label_of(c.heading) is not Label.TOTAL
    ]
    for column in others:
        if len(set(longer := _told_apart(names, [_texts(column)]))) > len(set(names)):
            names, column.is_in_name = longer, True
    counts, seen = Counter(names), Counter[str]()
    for row, name in enumerate(names):
        seen[name] += 1
        names[row] = f"{name} ({seen[name]})" if counts[name] > 1 else name
    return names


def _texts(column: Column) -> list[str]:
    mark = "×" * (column.role is Role.QUANTITY)
    return [text and mark + text for text in map(text_of, column.cells)]
