"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from reportkit.records.grid import Stored

_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<gap>[{group} '’])\d{{3}}(?:(?P=gap)\d{{3}})*)"
        rf"(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, point, group in (("point", ".", ","), ("comma", ",", "."))
}
NOT_RECORDED = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "nan", "nat", "null", "none", "nd", "n/d", "n/p", "nr", "."}
    | {"-", "--", "–", "—", "not recorded", "not provided", "not measured", "no data", "missing"}
)
_PLAIN = {
    "point": str.maketrans("", "", ", '’"),
    "comma": str.maketrans(",", ".", ". '’"),
}


def is_recorded(text: str) -> bool:
    return text.lower() not in NOT_RECORDED


def readings(text: str) -> dict[str, float]:
    """The number that the text gives under each decimal mark that can read it.

    >>> readings("1,234"), readings("12,5")
    ({'point': 1234.0, 'comma': 1.234}, {'comma': 12.5})
    """
    if isinstance(text, Stored) or (text.isascii() and text.isdigit()):
        found = dict.fromkeys(_FORMS, float(text))
    else:
        # Only widths and spaces are folded: full normalization would make 10² into 102.
        text = "".join(
            unicodedata.normalize("NFKC", each) if each.isspace() or each >= "\uff00" else each
            for each in text.replace("\u2212", "-")
        )
        found = {
            mark: float(text.translate(_PLAIN[mark]))
            for mark, form in _FORMS.items()
            if form.fullmatch(text)
        }
    return {mark: value + 0.0 for mark, value in found.items() if math.isfinite(value)}


def decimal_mark(texts: Iterable[tuple[str, bool]], separator: str) -> str | None:
    """The mark that a file's numbers show, given with whether each must be whole; or None."""
    votes = {"point": 0.0, "comma": 0.0}
    for text, whole in texts:
        if "." not in text and "," not in text:
            continue
        found = readings(text.rstrip("% "))
        if len(found) == 1:
            votes[next(iter(found))] += 2 if text.startswith("0") else 1
        elif whole and found:
            # As a count, 1,234 can only be thousands; but 1.234 among commas is likelier a slip.
            fits = [mark for mark, value in found.items() if value.is_integer()]
            if len(fits) == 1 and (fits == ["point"] or separator == ";"):
                votes[fits[0]] += 1e-9
    if separator == ",":
        # A comma-separated file seldom has decimal commas, so one stray 1,23 does not prove it.
        votes["point"] += 1.5
    if votes["point"] == votes["comma"]:
        return None
    return max(votes, key=votes.__getitem__)


def parse_number(text: str, mark: str | None, separator: str = ",", whole: bool = False) -> float:
    """Raises ValueError with a sentence for the user. `mark` is None if the file does not show."""
    found = readings(text)
    if not found:
        raise ValueError(f"'{text}' is not a number. Write the number alone, in digits.")
    if mark in found:
        return found[mark]
    if mark:
        raise ValueError(
            f"'{text}' is not a number with a decimal {mark}, which this file is taken to use. "
            "Correct it, or set decimal_mark in report.yaml."
        )
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if separator == "," or (whole and separator != ";"):
        return found["point"]
    raise ValueError(
        f"'{text}' could be {found['point']:.15g} or {found['comma']:.15g}. Set decimal_mark in "
        "report.yaml to point or comma."
    )
