"""What headings, names and codes mean, by the words in vocabulary.toml."""

import re
import tomllib
from functools import cache
from pathlib import Path

VOCABULARY = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
FILLER = frozenset(VOCABULARY["filler"].split())
SALMON = tuple(VOCABULARY["chapters"]["salmon"].split(", "))
CLASSES = ("species", "sex", "origin", "adipose", "life_stage", "age", "run", "direction")
COUNTING = frozenset({"count", "total", "catch", "passage", "passed"})
_STANDARD = {
    other: word for word, others in VOCABULARY["spellings"].items() for other in others.split()
}
_WORD = re.compile(r"[A-Z]{2,}s\b|[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")


def written_words(text: str) -> list[str]:
    return _WORD.findall(text.replace("#", " count ").replace("%", " percent "))


@cache
def words(text: str) -> tuple[str, ...]:
    """
    >>> words("NoRecaps"), words("FL (mm)")
    (('count', 'recapture'), ('fork', 'length', 'mm'))
    """
    text = re.sub(r"(?i)\bto[ _]date\b", "cumulative", text)
    text = re.sub(
        r"(?<!\d)([01])\+", r" age \1 ", text.replace("ge 0+", "ge 0").replace("ge 1+", "ge 1")
    )
    text = re.sub(r"(?i)(?<![a-z])(?:y(?:es)?[ /_-]no?|t/f|[01]/[01])(?![a-z\d])", "", text) or text
    lower = (word.lower() for word in written_words(text))
    return tuple(" ".join(_STANDARD.get(word, word) for word in lower).split())


def _phrases(listed: str) -> list[tuple[str, ...]]:
    return [words(phrase) for phrase in listed.split(",")]


@cache
def _headings() -> dict[frozenset[str], tuple[str, int]]:
    return {
        frozenset(phrase) - FILLER: (role, rank)
        for role, listed in VOCABULARY["headings"].items()
        for rank, phrase in enumerate(_phrases(listed))
    }


def role_of(heading: str) -> tuple[str, int]:
    """What a column with this heading holds, and the heading's rank among those for it."""
    role, rank = _headings().get(frozenset(words(heading)) - FILLER, ("", 0))
    if "count" in heading.lower() and (role in ("trap", "trial", "tag_code") or "1" in heading):
        # "Trap no." names a trap and n1 is marks, but "Trap count" and "Count 1" are fish.
        return ("count", 30) if role == "trap" else ("", 0)
    return role, rank


@cache
def codes(kind: str) -> dict[tuple[str, ...], str]:
    listed = VOCABULARY["codes"].get(kind, {})
    return {phrase: meaning for meaning in listed for phrase in _phrases(listed[meaning])}


def meaning_of(kind: str, code: str) -> str | None:
    found = words(code)
    return codes(kind).get(found) or codes(kind).get(tuple(w for w in found if w not in FILLER))


def classes_in(text: str, *, short: bool = True) -> tuple[dict[str, str], list[str]]:
    """The classes of fish that a heading or name speaks of, and its other words.

    Without `short`, codes of two letters are passed over: in a title, Ck is a creek.

    >>> classes_in("Wild coho smolts (no.)")
    ({'origin': 'natural', 'species': 'coho', 'life_stage': 'smolt'}, ['count'])
    """
    rest, other = list(words(text)), []
    found: dict[str, str] = {}
    while rest:
        for size, kind in ((n, k) for n in (3, 2, 1) for k in (*CLASSES, "measure")):
            phrase = tuple(rest[:size])
            spelled = "".join(phrase)
            least = 3 - short - (short and kind == "sex")
            vague = phrase[0] == "count" or spelled.isdigit() or len(spelled) < least
            if spelled == "unknown" and "species" in found:
                vague = kind == "species"
            if phrase in codes(kind) and not vague and kind not in found:
                found[kind], rest = codes(kind)[phrase], rest[size:]
                break
        else:
            other.append(rest.pop(0))
    return found, [word for word in other if word not in FILLER]


def is_harmless(heading: str) -> bool:
    return not set(words(heading)).isdisjoint(VOCABULARY["harmless"].split())


def cues(table: str, text: str) -> int:
    return len(set(words(text)) & set(VOCABULARY["cues"][table].split()))


@cache
def _known_words() -> frozenset[str]:
    lists = [VOCABULARY[name] for name in ("filler", "harmless", "generic", "waters")]
    lists += [*VOCABULARY["headings"].values(), *VOCABULARY["cues"].values(), *_STANDARD.values()]
    lists += [text for kind in VOCABULARY["codes"].values() for text in kind.values()]
    return frozenset(words(" ".join(lists)))


def place_in(text: str) -> str:
    """The stream that a title or a file's name seems to name.

    >>> place_in("Bear Creek coho trap log 2024"), place_in("catch_2024")
    ('Bear Creek', '')
    """
    written = [word for word in written_words(text) if not word.isdigit()]
    own = [not _known_words().issuperset(words(word)) for word in written]
    waters = [
        at for at, w in enumerate(written) if at and w.lower() in VOCABULARY["waters"].split()
    ]
    if waters:
        first, last = waters[0] - 1, waters[-1] if waters[-1] - waters[0] < 3 else waters[0]
        while first and own[first - 1]:
            first -= 1
        name = written[first : last + 1]
    else:
        name = [word for word, is_own in zip(written, own, strict=True) if is_own]
    return " ".join(word.capitalize() if word.islower() else word for word in name)
