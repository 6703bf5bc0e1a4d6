"""The many ways in which crews write a class of fish, each reduced to one. Unknown is ""."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from reportkit.records.names import name_key, word
from reportkit.records.numerals import NOT_RECORDED
from reportkit.records.tables.large_river.seasons import standard_mark
from reportkit.records.tables.trap.field_records import ORIGINS

_UNKNOWN = {
    *NOT_RECORDED,
    *("unknown", "unk", "u", "?", "unassigned", "undetermined", "unidentified", "mixed"),
    *("not examined", "not checked", "not sampled", "unsampled", "not applicable (n/a)"),
    *("plus count", "plus", "not applicable"),
}
_AGES = {
    **dict.fromkeys(("subyearling", "yoy", "youngoftheyear", "youngofyear"), "0"),
    "yearling": "1",
}
_ADULT = re.compile(r"\b(sub-?)?adults?\b|\b(jack|kelt|spawner|carcass|grilse)(e?s)?\b")
FRY = re.compile(r"\bfry\b")


def plain_code(written: object) -> str:
    if isinstance(written, float):
        return "" if np.isnan(written) else f"{written:.0f}"
    text = word(str(written))
    return "" if text in _UNKNOWN else text


def origin_code(written: object) -> str:
    text = plain_code(written)
    return dict(ORIGINS).get(text, text)


def mark_code(written: object) -> str:
    # Elsewhere "none" means not recorded; here it is what the crew saw.
    return standard_mark(str(written)) or plain_code(written)


def run_code(written: object) -> str:
    """
    >>> run_code("Late-Fall run")
    'late fall'
    """
    return re.sub(r"[\s_-]+", " ", plain_code(written)).removesuffix(" run")


def stage_code(written: object) -> str:
    text = plain_code(written)
    return text.removesuffix("s") if text.endswith(("smolts", "lings", "adults")) else text


def age_code(written: object) -> str:
    """Winters in fresh water, where the words say so.

    >>> [age_code(each) for each in ("Age 1+", "sub-yearlings", "1.0", "unreadable")]
    ['1', '0', '1', '']
    """
    text = plain_code(written)
    if text in ("unreadable", "regenerated", "regen", "r"):
        return ""
    if number := re.fullmatch(r"(?:age[\s_-]*)?(\d)(?:[.,]0?)?\s*\+?", text):
        return number[1]
    return _AGES.get(name_key(text).removesuffix("s"), text)


CODES: dict[str, Callable[[object], str]] = {
    "origin": origin_code,
    "run": run_code,
    "brood_year": plain_code,
    "age": age_code,
    "life_stage": stage_code,
    "mark": mark_code,
}


def coded(rows: pd.DataFrame, name: str) -> pd.Series:
    """A column in its standard words."""
    places, written = pd.factorize(rows[name], use_na_sentinel=False)
    codes = np.array([CODES[name](each) for each in written], dtype=object)
    return pd.Series(codes[places], rows.index, dtype=object)


def is_adult(stage: str) -> bool:
    return bool(_ADULT.search(stage))


def is_among(name: str, code: str, wanted: tuple[str, ...]) -> bool:
    """Fry include yolk-sac and button-up fry; any other class is only itself."""
    if name == "life_stage" and "fry" in wanted and FRY.search(code):
        return True
    return name_key(code) in map(name_key, wanted)


def among(codes: pd.Series, name: str, wanted: tuple[str, ...]) -> pd.Series:
    return codes.isin([code for code in codes.unique() if code and is_among(name, code, wanted)])
