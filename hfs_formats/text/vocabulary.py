"""The words that label numbers in text. A new label goes here."""

import functools
import re

# The first meaning that has a word of the label is taken: "due times" are due, and not times.
_WORDS = {
    "due": "d dd due duedate duedates deadline deadlines liefertermine termine",
    "release": "r rd release releases ready arrival arrivals",
    "weights": "w weight weights gewichte pesos poids",
    "setups": "setup setups changeover changeovers sdst ssd",
    "times": "p pt pij t time times duration durations dur processing proc proctime proctimes "
    "ptime ptimes zeiten bearbeitungszeiten dauer tiempos tempos tempi temps durees durées",
    "factories": "f factory factories",
    "machines": "m nm machine machines mach machs nmachines nummachines nbmachines processors "
    "maschinen maquinas máquinas macchine",
    "stages": "stage stages nstages numstages nbstages station stations workstations stufen "
    "etapas etages étages",
    "jobs": "n nj job jobs njobs numjobs nbjobs tasks orders aufträge auftraege trabajos tareas "
    "tarefas taches tâches lavori",
}
_FILLING = (
    "a all and anzahl are at by count counts data date dates de der each every for h hours i "
    "identical ij in int is j k let list matrix min minutes nb no nombre nr num number numbers "
    "numero número of on parallel param per process sec seconds section set size table the total "
    "up del di lavorazione opératoires procesamiento proceso processamento traitement"
)
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_FILLERS = frozenset(_FILLING.split())
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_ASIDE = re.compile(r"(?<=.)(?:\([^()]*\)|\[[^\[\]]*\])")
_TITLE = re.compile(
    r"(?:.*\s)?(?:instance|problem|set|example|exercise|case|test|shop|week|table|no\.?"
    r"|dataset|benchmark|instanz|beispiel|aufgabe|exemple|exercice|probl[eè]m[ea]|inst[aâ]ncia"
    r"|ejemplo|ejercicio|exemplo|istanza|esempio)"
    r"|job|order|stage|machine",
    re.I,
)
_MENTION = re.compile(r"(?<![\w.,])(\d{1,9})[- ]([^\W\d_]{3,})")
_ROW_LABELS = {"j": "jobs", "s": "stages", "m": "stages", "machines": "stages"}
SIZES = ("jobs", "stages", "machines")


def words_of(label: str) -> list[str]:
    """``nbJobs`` and ``NB_JOBS`` are both nb and jobs."""
    return [word.lower() for word in _WORD.findall(_CAMEL_HUMP.sub(" ", label))]


@functools.lru_cache(maxsize=256)
def meaning_of(label: str) -> str:
    """What a label says, or nothing if it has any other word, as a title has."""
    words = words_of(_ASIDE.sub(" ", label)) if len(label) < 80 else []
    if not all(word in _MEANINGS or word in _FILLERS for word in words):
        return ""
    # The n of nMachines only says that it is a number.
    found = {_MEANINGS.get(word) for word in words if len(word) > 1} - {None}
    found = found or {_MEANINGS.get(word) for word in [w for w in words if w not in _FILLERS][:1]}
    if "jobs" in found and found.issubset(SIZES) and len(found) > 1:
        return ""
    if found == {"machines", "stages"}:
        return "machines at each stage"
    return next((meaning for meaning in _WORDS if meaning in found), "")


@functools.lru_cache(maxsize=256)
def sizes_named(label: str) -> tuple[str, ...]:
    """Jobs and stages, in the order of a heading such as ``machines jobs seed``."""
    words = words_of(label[:200])
    if any(word in _MEANINGS for word in words if len(word) > 1):
        words = [word for word in words if len(word) > 1]
    known = [_MEANINGS.get(word, word) for word in words if word not in _FILLERS]
    first = tuple(dict.fromkeys("stages" if each == "machines" else each for each in known))[:2]
    return first if sorted(first) == ["jobs", "stages"] else ()


def sizes_mentioned(text: str) -> dict[str, int]:
    """The sizes in a sentence such as ``A shop of 4 jobs and 3 machines``."""
    found = [(_MEANINGS.get(word.lower()), int(count)) for count, word in _MENTION.findall(text)]
    return {meaning: count for meaning, count in found if meaning in SIZES and meaning}


def rows_named(label: str) -> str:
    """Whether a row such as ``J1`` or ``Machine 2`` is one of the jobs or of the stages."""
    words = words_of(label)
    if len(words) != 2 or not words[1].isdecimal():
        return ""
    meaning = _ROW_LABELS.get(words[0]) or _MEANINGS.get(words[0], "")
    return meaning if meaning in ("jobs", "stages") else _ROW_LABELS.get(meaning, "")


def is_known(word: str) -> bool:
    return len(word) > 1 and (word.lower() in _MEANINGS or word.lower() in _FILLERS)


def numbers_a_title(label: str) -> bool:
    """The number in ``Problem 2`` is part of a name."""
    return bool(_TITLE.fullmatch(label))
