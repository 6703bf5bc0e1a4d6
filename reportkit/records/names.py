"""When two spellings are the same name, and when one looks like a slip for another."""

import json
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

PACIFIC_SALMON = ("chinook", "chum", "coho", "pink", "sockeye")
_SPECIES = {
    **{f"{name}salmon": name for name in PACIFIC_SALMON},
    "steelheadtrout": "steelhead",
    "steelhead/rainbowtrout": "steelhead",
    "rainbowtrout/steelhead": "steelhead",
    "cutthroattrout": "cutthroat",
}
_GAPS = re.compile(r"[\s_\-\u2010-\u2015]+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u2060\ufeff\u00ad"))


def tidy(text: str) -> str:
    """The text with single spaces, composed accents and no invisible characters."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """The form by which names are compared: blind to case, spacing and a closing full stop.

    >>> name_key("Big  Beef") == name_key("big_beef"), name_key("Chinook Salmon")
    (True, 'chinook')
    """
    plain = tidy(unicodedata.normalize("NFKC", text)).casefold().replace("’", "'").rstrip(".")

    def close(gap: re.Match[str]) -> str:
        # Trap 1-2 is not trap 12, nor is -1 the same as 1 or age 0- the same as age 0.
        before, after = plain[: gap.start()][-1:], plain[gap.end() :][:1]
        return "" if before and after and not (before + after).isdigit() else "-"

    key = _GAPS.sub(close, plain)
    if re.fullmatch(r"\d+[.,]\d+", key):
        # A spreadsheet takes trap 8.3 for a number, and saves it as 8,3 or drops the .0 of 8.0.
        return key.replace(",", ".").removesuffix(".0")
    return _SPECIES.get(key, key)


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """The form by which headers, sheets and file names are compared: letters and digits."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("%", "percent")
    return "".join(filter(str.isalnum, plain))


def word(text: str) -> str:
    """A species, origin or other word as it is kept: in lower case, a salmon by its short name."""
    key = name_key(text)
    if key in _SPECIES.values():
        return key
    return tidy(unicodedata.normalize("NFKC", text)).lower().rstrip(".")


def slug(text: object) -> str:
    """A name as it stands in an id or label: slug("Big Beef") is "big_beef"."""
    name = unicodedata.normalize("NFC", str(text)).casefold()
    return re.sub(r"[\W_]+", "_", name.replace("+", " plus ")).strip("_")


def quoted(text: str) -> str:
    """The text as it can be written anywhere in report.yaml."""
    return json.dumps(text, ensure_ascii=False)


def best_spelling(spellings: Iterable[str]) -> str:
    """The one to print. It depends on neither their order nor how often each is used."""

    def rank(text: str) -> tuple[object, ...]:
        letters = sum(map(str.isalpha, text))
        return (
            text != unicodedata.normalize("NFKC", text),
            text.endswith("."),
            not text[:1].isupper(),
            text.isupper() if letters > 3 else not text.isupper(),
            "_" in text or "," in text,
            -text.count(" "),
            -sum(part[0].isupper() for part in text.split()),
            sum(map(str.isupper, text)),
            text,
        )

    return min(spellings, key=rank)


def is_slip(one: str, other: str, long: int = 9) -> bool:
    """Whether two keys differ as by a slip of the hand: one edit, or two in names this long."""
    shorter = min(len(one), len(other))
    allowed = 2 if shorter >= long else 1
    if one == other or shorter < 3 or abs(len(one) - len(other)) > allowed:
        return False
    if re.findall(r"\d+", one) != re.findall(r"\d+", other) and all(
        re.search(r"\d", name) for name in (one, other)
    ):
        return False
    return _edits(one, other) <= allowed


def _edits(one: str, other: str) -> int:
    """Insertions, deletions, changes and swaps of neighbors that turn one into the other."""
    rows = [list(range(len(other) + 1))]
    for i, a in enumerate(one, 1):
        row = [i]
        for j, b in enumerate(other, 1):
            cost = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (a != b))
            if i > 1 and j > 1 and a == other[j - 2] and b == one[i - 2]:
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]
