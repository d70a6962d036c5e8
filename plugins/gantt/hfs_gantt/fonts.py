"""Finding installed fonts for the scripts that the names are written in."""

import contextlib
import logging
import unicodedata
import warnings
from collections.abc import Iterable, Iterator

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

# Tried before all others: matplotlib's own font, then each system's for simplified Chinese.
_FAVOURITES = ("DejaVu Sans", "Noto Sans CJK SC", "Microsoft YaHei", "PingFang SC")
# These claim characters that they draw as a box, or as something else.
_IMPOSTORS = ("Last Resort", "LastResort", ".", "cm", "STIXNonUni", "STIXSize")


def families_for(texts: Iterable[str]) -> tuple[list[str], str]:
    """The configured font families with the fallbacks needed, and the characters none has."""
    families = list(matplotlib.rcParams["font.family"])
    missing = {char for text in texts for char in text if unicodedata.category(char) != "Cf"}
    main = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    missing -= {char for char in missing if main.get_char_index(ord(char))}
    for entry in _candidates():
        if not missing:
            break
        try:
            font = FT2Font(entry.fname, face_index=entry.index)
        except (OSError, RuntimeError):  # Removed or damaged since matplotlib listed it.
            continue
        if found := {char for char in missing if font.get_char_index(ord(char))}:
            families.append(entry.name)
            missing -= found
    return families, "".join(sorted(missing))


@contextlib.contextmanager
def without_font_warnings() -> Iterator[None]:
    """Matplotlib would warn of every missing glyph, and of every fallback that has no bold."""

    def is_news(record: logging.LogRecord) -> bool:
        return "font weight" not in record.getMessage()

    log = logging.getLogger(font_manager.__name__)
    log.addFilter(is_news)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from")
            yield
    finally:
        log.removeFilter(is_news)


def _candidates() -> Iterator[font_manager.FontEntry]:
    """The plainest face of each family, the likeliest families first."""

    def rank(entry: font_manager.FontEntry) -> tuple[int, bool, str, bool, bool]:
        favourite = (*_FAVOURITES, entry.name).index(entry.name)
        slanted, regular = entry.style != "normal", entry.weight in (400, "normal")
        return favourite, "Sans" not in entry.name, entry.name, slanted, not regular

    seen = set()
    for entry in sorted(font_manager.fontManager.ttflist, key=rank):
        if entry.name not in seen and not entry.name.startswith(_IMPOSTORS):
            seen.add(entry.name)
            yield entry
