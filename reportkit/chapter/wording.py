"""Small pieces of English that sentences about any season's data need."""

import re
from collections.abc import Iterable

from reportkit.records.names import slug as slug


def species_name(species: str, *, capital: bool = False) -> str:
    """The name as it is printed: Chinook and Dolly Varden keep their capitals."""
    name = re.sub(r"\b(chinook|dolly varden|pacific|atlantic)\b", lambda m: m[0].title(), species)
    return capitalized(name) if capital else name


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def as_clause(sentence: str) -> str:
    """Without its full stop or, unless it opens with an abbreviation, its capital."""
    ordinary = sentence[1:2].islower() or sentence[1:2] == " "
    return (sentence[0].lower() + sentence[1:] if ordinary else sentence).removesuffix(".")


def plural(count: float, one: str, many: str = "") -> str:
    """The word that goes with a count: plural(2, "stratum", "strata") is "strata"."""
    return one if count == 1 else many or f"{one}s"


def separators(count: int, word: str = "and") -> list[str]:
    """What comes before each item of a list in a sentence."""
    return ["", *[", "] * (count - 2), f" {word} "][:count]


def join(items: Iterable[object], word: str = "and") -> str:
    """join(["a", "b", "c"]) is "a, b and c"."""
    texts = [str(item) for item in items]
    return "".join(a + b for a, b in zip(separators(len(texts), word), texts, strict=True))
