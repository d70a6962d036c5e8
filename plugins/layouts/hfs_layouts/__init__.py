"""Flow shop benchmarks in the text layouts that the core does not read. See docs/formats.md."""

from hfs_core import Reader, hookimpl
from hfs_layouts.files import claim, read, read_all


@hookimpl(trylast=True)
def hfs_readers() -> list[Reader]:
    options = {"instance": "", "layout": "", "jobs_in": "rows or columns: where the jobs are."}
    help_text = "Further layouts of benchmark text."
    return [Reader("layouts", claim, read, options=options, help=help_text, read_all=read_all)]
