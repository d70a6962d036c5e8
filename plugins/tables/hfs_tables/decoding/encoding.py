"""From bytes to text, where a file does not say which code page it is in."""

import re
from collections.abc import Sequence

from hfs_core import InputError, Source, notice
from hfs_tables.labels import is_known_word, words_of

# What spreadsheet programs save in, the likeliest first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1254", "cp1253"),
    *("cp1255", "cp1256", "cp1257", "cp874", "mac_roman", "cp850", "cp866"),
)
_SAMPLE_LINES = 200
_UNLIKE_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[^\x00-\x7fÀ-ÿŒœŠšŽž€£§°ºª«»–\u2014’“”„…\xa0µ²®]"
)


def decode(source: Source, encoding: str | None, names: Sequence[str]) -> str:
    if encoding is not None:
        try:
            text = source.data.decode(encoding).lstrip("\ufeff")
            text.encode()
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}; try cp1252 or utf-8") from None
        except ValueError as error:
            raise InputError(f"the file is not in {encoding}: {error}") from None
        return text
    if source.text is not None:
        return source.text
    lines = [line for line in source.data.splitlines() if not line.isascii()][:_SAMPLE_LINES]
    code_page = _likeliest(source.data, b"\n".join(line[:2000] for line in lines), names)
    text = source.data.decode(code_page)
    if not names:
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        notice(
            f"the file is not UTF-8, and is read as {code_page}: {example[0] if example else ''}. "
            "If that looks wrong, give --encoding"
        )
    return text


def _likeliest(data: bytes, sample: bytes, names: Sequence[str]) -> str:
    """A table has too few letters for statistics, so words that are expected in it come first."""
    readings = {page: sample.decode(page, "ignore") for page in _CODE_PAGES if _decodes(data, page)}
    foreign_names = [name for name in names if not name.isascii()]

    def familiar(page: str) -> int:
        words = {word for word in re.findall(r"\w+", readings[page]) if not word.isascii()}
        known = sum(all(map(is_known_word, words_of(word))) for word in words if len(word) > 1)
        return known + sum(name in readings[page] for name in foreign_names)

    scores = {page: familiar(page) for page in readings}
    best = [page for page in readings if scores[page] == max(scores.values())]
    if len(best) == 1 or (best[0] == "cp1252" and not _UNLIKE_WESTERN.search(readings["cp1252"])):
        return best[0]
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=best).best()
    return guess.encoding if guess and guess.encoding in best else best[0]


def _decodes(data: bytes, code_page: str) -> bool:
    try:
        data.decode(code_page)
    except UnicodeDecodeError:
        return False
    return True
