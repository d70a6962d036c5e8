"""Builds workbooks for the tests, with other libraries than the plugin reads and writes with."""

import datetime
import io
import zipfile
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt

from hfs_core import Instance

ROWS = [
    ["Job", "Cutting", "Gluing", "Packing"],
    ["Machines", 2, 1, 3],
    ["Door", 31, 12, 7],
    ["Frame", 44, 0, 9],
    ["Sill", 18, 26, 5],
]
SHOP = Instance(
    [[31, 12, 7], [44, 0, 9], [18, 26, 5]],
    [2, 1, 3],
    jobs=["Door", "Frame", "Sill"],
    stages=["Cutting", "Gluing", "Packing"],
)
TEXT = "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def changed(row, column, value):
    rows = [list(cells) for cells in ROWS]
    rows[row][column] = value
    return rows


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def xlsx(sheets, hidden=()):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return saved(workbook)


def xls(sheets, hidden=()):
    workbook = xlwt.Workbook()
    duration = xlwt.easyxf(num_format_str="[h]:mm:ss")
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell == "#REF!":
                    sheet.row(r).set_cell_error(c, cell)
                elif isinstance(cell, datetime.timedelta):
                    sheet.write(r, c, cell / datetime.timedelta(days=1), duration)
                elif cell != "":
                    sheet.write(r, c, cell)
    return saved(workbook)


def ods_cell(cell):
    if cell == "":
        return "<table:table-cell/>"
    if cell == "#REF!":
        kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    elif isinstance(cell, datetime.timedelta):
        kind = f'office:value-type="time" office:time-value="PT0H0M{cell.total_seconds()}S"'
    elif isinstance(cell, str):
        kind = 'office:value-type="string"'
    else:
        kind = f'office:value-type="float" office:value="{cell}"'
    return f"<table:table-cell {kind}><text:p>{escape(str(cell))}</text:p></table:table-cell>"


def ods(sheets, hidden=(), more_rows=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    tables = "".join(
        f'<table:table table:name={quoteattr(name)} table:style-name="s{name in hidden:d}">'
        + "".join(f"<table:table-row>{''.join(map(ods_cell, r))}</table:table-row>" for r in rows)
        + f"{more_rows}</table:table>"
        for name, rows in sheets.items()
    )
    content = (
        f"<office:document-content {spaces} "
        'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">'
        '<office:automatic-styles><style:style style:name="s1">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    )


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            # OpenDocument has its type first and unpacked, as a mark.
            archive.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else None)
    return file.getvalue()


def patched(workbook, old, new, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


WORKBOOKS = {".xlsx": xlsx, ".xls": xls, ".ods": ods}
