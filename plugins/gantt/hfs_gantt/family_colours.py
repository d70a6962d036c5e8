"""A colour for each family. One that is named after a colour, as in a paint shop, has that one."""

import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from hfs_gantt.palette import JOB_COLOURS, Colour, channels, mixed, with_ink

# In English, German, French, Spanish, Italian, Portuguese, Dutch and Polish, without accents.
_WORDS = {
    "#dc362e": "red rot rouge rojo roja rosso rossa vermelho rood czerwony",
    "#f28c1c": "orange naranja arancione laranja oranje pomaranczowy",
    "#f7d92e": "yellow gelb jaune amarillo giallo amarelo geel zołty",
    "#3aa046": "green grun gruen vert verde groen zielony",
    "#2563d0": "blue blau bleu azul blu blauw niebieski",
    "#7d43b0": "purple violet violett lila morado violeta viola roxo paars fioletowy",
    "#f9a3c4": "pink rosa rose roze rozowy",
    "#80522c": "brown braun brun marron marrone marrom castanho bruin brazowy",
    "#1b1b1d": "black schwarz noir negro negra nero preto zwart czarny",
    "#ffffff": "white weiss blanc blanco blanca bianco branco wit biały",
    "#9a9da2": "grey gray grau gris grigio cinza grijs szary",
    "#c9ccd1": "silver silber argent plata argento prata zilver srebrny",
    "#d2a72c": "gold oro dorado goud złoty",
    "#e6d7b4": "beige cream creme crema ivory",
    "#3c4146": "anthracite anthrazit antracita antracite charcoal",
    "#1c2c66": "navy",
    "#2cc2c9": "turquoise turkis turquesa cyan teal",
    "#cf2f96": "magenta",
}
_FILL_OF = {word: fill for fill, words in _WORDS.items() for word in words.split()}
_LIGHT, _DARK = "light pale hell clair claro chiaro licht", "dark dunkel fonce oscuro scuro donker"
_TINT_OF = dict.fromkeys(_LIGHT.split(), "#ffffff") | dict.fromkeys(_DARK.split(), "#000000")
# German and Dutch join the two words, as in "hellblau".
_WORD = re.compile(rf"(?:{'|'.join(_TINT_OF)})|[^\W\d_]+")
# In RGB. Another family does not get a colour that is nearer than this to a named one.
_LEAST_DISTANCE = 75


def family_colours(names: Sequence[str]) -> list[Colour]:
    named = [_fill_named(name) for name in names]
    taken = [channels(fill) for fill in set(named) if fill]
    free = [
        colour
        for colour in JOB_COLOURS
        if all(math.dist(channels(colour.fill), other) > _LEAST_DISTANCE for other in taken)
    ]
    others, uses = itertools.cycle(free or JOB_COLOURS), Counter[str]()
    colours = []
    for fill in named:
        colours.append(next(others) if fill is None else _shade(fill, uses[fill]))
        uses[fill or ""] += 1
    return colours


def _fill_named(name: str) -> str | None:
    letters = unicodedata.normalize("NFKD", name.casefold())
    words = _WORD.findall("".join(each for each in letters if not unicodedata.combining(each)))
    fill = next((_FILL_OF[word] for word in words if word in _FILL_OF), None)
    tint = next((_TINT_OF[word] for word in words if word in _TINT_OF), None)
    return mixed(fill, tint, 0.4) if fill and tint else fill


def _shade(fill: str, earlier_uses: int) -> Colour:
    """Red matt and red gloss are both red, and can still be told apart."""
    towards = "#000000" if sum(channels(fill)) > 500 else "#ffffff"
    return with_ink(mixed(fill, towards, 0.22 * (earlier_uses % 4)))
