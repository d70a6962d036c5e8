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
_LIKELY_LETTER = re.compile("[\xc0-\u017f\u0410-\u044f\u3040-\ud7a3]")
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
    sample = b"\n".join(line[:2000] for line in lines)
    if _is_mostly_utf8(sample):
        raise _stray_byte(source.data)
    code_page = _likeliest(source.data, sample, names)
    text = source.data.decode(code_page)
    if not names:
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        notice(
            f"{source.path.name} is not UTF-8, and is read as {code_page}: "
            f"{example[0] if example else ''}. If that looks wrong, give --encoding"
        )
    return text


def _is_mostly_utf8(sample: bytes) -> bool:
    """Legacy text is valid UTF-8 by chance only, for a letter here and there."""
    text = sample.decode("utf-8", "replace")
    return len(_LIKELY_LETTER.findall(text)) > 2 * text.count("\ufffd")


def _stray_byte(data: bytes) -> InputError:
    before = data.decode("utf-8", "replace").partition("\ufffd")[0]
    return InputError(
        f"line {len((before + '.').splitlines())}: the file is in UTF-8, but the character after "
        f"{before[-15:]!r} is not; type it again, or give --encoding"
    )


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
    if "cp1251" in best and _reads_as_cyrillic(readings["cp1251"]):
        return "cp1251"
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=best).best()
    return guess.encoding if guess and guess.encoding in best else best[0]


def _reads_as_cyrillic(text: str) -> bool:
    """East Asian text, read as Cyrillic, has capitals anywhere in its words."""
    words = re.findall(r"[a-zA-Z]*[^\x00-\x7f]+[a-zA-Z]*", text)
    cyrillic = all(re.fullmatch("[\u0401-\u0457№]+", word) for word in words)
    usual_case = all(word.isupper() or word[1:] == word[1:].lower() for word in words)
    return cyrillic and usual_case and any(word.istitle() and len(word) > 3 for word in words)


def _decodes(data: bytes, code_page: str) -> bool:
    try:
        data.decode(code_page)
    except UnicodeDecodeError:
        return False
    return True
