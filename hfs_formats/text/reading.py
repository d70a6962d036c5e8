"""From a text file to its shops, with the reading stated."""

import contextlib
import functools
import re
import weakref
from collections.abc import Iterator

from hfs_core import FilePart, InputError, Instance, Source, notice, state_reading
from hfs_core.wording import counted, listed
from hfs_formats.text.blocks import Block, place_of, split
from hfs_formats.text.checking import Misfit
from hfs_formats.text.collection import Piece, cut_at_titles, cut_by_sizes
from hfs_formats.text.deciding import Decision, Wanted, decide
from hfs_formats.text.header import Header
from hfs_formats.text.layout import Layout
from hfs_formats.text.lines import Text

_ENOUGH_SHOPS, _LARGE = 20, 100_000
_LINE_END = re.compile(r"\r*\n|\r")
_SPACES = re.compile("[\xa0\x1a\x0b\x0c\u2002-\u200b\u202f\u3000\ufeff]")


def text_of(source: Source, most: int | None = None) -> str:
    # Only titles and labels hold more than digits, so any code page will do.
    text = source.data[:most].decode("latin-1") if source.text is None else source.text[:most]
    if "\r" in text:
        text = _LINE_END.sub("\n", text.replace("\r\r\n", "\n").replace("\r\n", "\n"))
    if text.isascii():
        return text.replace("\x1a", " ")
    return _SPACES.sub(" ", text).replace("−", "-")


class Document:
    """A file, cut into its shops. Each is decided on when it is asked for."""

    def __init__(self, text: str, wanted: Wanted, comments_label: bool = False) -> None:
        self.wanted = wanted
        blocks, self.below = split(text, comments_label)
        self.pieces = cut_at_titles(blocks, wanted)
        self._decisions: dict[int, Decision] = {}
        is_unclear = len(self.pieces) == 1 and not self.decision(0).fits
        if is_unclear and len(pieces := cut_by_sizes(self.pieces[0], wanted)) > 1:
            self.pieces, self._decisions = pieces, {}

    def decision(self, index: int) -> Decision:
        if index not in self._decisions:
            blocks = self.pieces[index].blocks
            decision = decide(blocks, self.wanted)
            if decision.is_question and len(self.pieces) > 1 and (way := self._habit):
                turned = decide(blocks, self.wanted._replace(jobs_in=self.wanted.jobs_in or way))
                decision = decision if turned.refusal else turned
            self._decisions[index] = decision
        return self._decisions[index]

    @functools.cached_property
    def _habit(self) -> str | None:
        """Where the jobs are in those shops of the file that leave no doubt, if they agree."""
        decisions = [decide(each.blocks, self.wanted) for each in self.pieces[:_ENOUGH_SHOPS]]
        ways = {
            each.reading.trace.jobs_in for each in decisions if each.reading and not each.refusal
        }
        return ways.pop() if len(ways) == 1 else None


# The claim has to read a file to know it, and that work is kept for the reader.
_documents: weakref.WeakKeyDictionary[Source, Document] = weakref.WeakKeyDictionary()


def document_of(source: Source, wanted: Wanted, keep: bool = False) -> Document:
    if _documents and (known := _documents.pop(source, None)) and known.wanted == wanted:
        return known
    if len(source.data) > _LARGE and not keep:
        _refuse_oversize_sizes(text_of(source, 1000))
    document = Document(text := text_of(source), wanted)
    comments = (row.comment for each in document.pieces[0].blocks for row in each.rows)
    if any(comments) and document.decision(0).refusal:
        # A comment is a label only where the numbers alone leave no reading, or several.
        labelled = Document(text, wanted, comments_label=True)
        document = document if labelled.decision(0).refusal else labelled
    if keep:
        _documents[source] = document
    return document


def _refuse_oversize_sizes(head: str) -> None:
    """At once, before a large file is split."""
    blocks = split(head)[0]
    header = Header.of(blocks[0].rows, blocks[0].label) if blocks and not blocks[0].label else None
    if header and not header.further:
        try:
            header.read(is_swapped=False)
        except Misfit as misfit:
            with contextlib.suppress(Misfit):
                header.read(is_swapped=True)
                return
            raise InputError(misfit.reason) from None


def read_shops(
    source: Source,
    layouts: tuple[Layout, ...],
    is_chosen: bool,
    every: bool = True,
    instance: int | str | None = None,
    layout: str | None = None,
    jobs_in: str | None = None,
) -> list[Instance]:
    if jobs_in not in (None, "rows", "columns"):
        raise InputError(f"--jobs-in takes rows or columns, not {jobs_in!r}")
    names = list(dict.fromkeys(each.name for each in layouts))
    if layout not in (None, *names):
        raise InputError(f"--layout takes {', '.join(names)}; not {layout!r}")
    layouts = tuple(each for each in layouts if layout in (None, each.name))
    is_chosen = layout is not None or is_chosen
    document = document_of(source, Wanted(layouts, is_chosen, jobs_in))
    count = len(document.pieces)
    # The core would name a shop after its file too, but by building it again.
    stem = source.path.stem
    if instance is not None:
        return [_shop(document, _index_of(str(instance), document.pieces), stem)]
    if count > 1 and not every:
        notice(f"the file holds {count} instances; this is the first. --instance K picks another")
    if count == 1 or not every:
        return [_shop(document, 0, stem)]
    return [_shop(document, index, "") for index in range(count)]


def _index_of(wanted: str, pieces: list[Piece]) -> int:
    for known in [str(at + 1) for at in range(len(pieces))], [each.title for each in pieces]:
        if wanted in known:
            return known.index(wanted)
    raise InputError(
        f"there is no instance {wanted}: the file holds {counted(len(pieces), 'instance')}, from 1"
    )


def _shop(document: Document, index: int, name: str) -> Instance:
    decision = document.decision(index)
    state_reading(_parts(document, index))
    if decision.refusal or decision.reading is None:
        raise InputError(decision.refusal)
    for note in decision.reading.trace.notes:
        notice(note)
    expected = decision.reading.layout.passes_over
    if unused := [each for each in decision.reading.unused if each.label not in expected]:
        unused.sort(key=lambda each: each.rows[0].line)
        called = [f"{each.label[:30]} ({each.place})" for each in unused]
        notice(f"the schedule does not use {listed(called, 8)}")
    return Instance(**{"name": document.pieces[index].name or name, **decision.reading.arguments})


def _parts(document: Document, index: int) -> Iterator[FilePart]:
    """Every line with text or numbers, in the order of the file."""
    decision = document.decision(index)
    found: list[tuple[float, FilePart]] = []
    for at, piece in enumerate(document.pieces):
        if at != index and piece.blocks:
            first = piece.blocks[0]
            top = (first.above or first.rows)[0].line
            place = place_of(top, piece.blocks[-1].rows[-1].line)
            why = f"another shop: --instance {at + 1}"
            found.append((top, FilePart(place, "ignore", why, text=piece.title)))
    if decision.reading:
        layout = decision.reading.layout
        how = "the nearest" if decision.refusal else "it accounts for the numbers"
        found.append((0, FilePart("file", "layout", f"{how}: {layout.form}", text=layout.name)))
    used: set[int] = set()
    for rows, role, reason in decision.reading.trace.taken if decision.reading else ():
        used.update(map(id, rows))
        text = f"{rows[0].label} {rows[0].text[:80]}".expandtabs(1).strip()
        part = FilePart(place_of(rows[0].line, rows[-1].line), role, reason, text=text)
        found.append((rows[0].line + 0.5, part))
    for block in document.pieces[index].blocks:
        found += _text(block.above, "" if block.rows[0].label else block.meaning)
        if left := [row for row in block.rows if id(row) not in used]:
            found.append(
                (left[0].line + 0.5, _unused(Block([], left, block.label, block.meaning), decision))
            )
    found += _text(document.below, "")
    yield from (part for _, part in sorted(found, key=lambda each: each[0]))


def _text(lines: list[Text], meaning: str) -> list[tuple[float, FilePart]]:
    if not lines:
        return []
    place = place_of(lines[0].line, lines[-1].line)
    role, why = ("label", f"it says {meaning}") if meaning else ("text", "it has no row of numbers")
    return [(lines[0].line, FilePart(place, role, why, text=lines[-1].text[:80]))]


def _unused(block: Block, decision: Decision) -> FilePart:
    text = block.label or block.rows[0].text[:80].expandtabs(1)
    if decision.fits:
        return FilePart(block.place, "ignore", "the layout has no use for it", text=text)
    if block.meaning:
        shape = f"{counted(len(block.rows), 'row')} of {max(block.widths)}"
        return FilePart(block.place, block.meaning, f"its label says so; {shape}", text=text)
    return FilePart(block.place, "unknown", "no layout accounts for these numbers", text=text)
