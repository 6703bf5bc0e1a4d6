"""Small helpers that several notebooks of 0.2.0 call."""

from collections.abc import Mapping

from reportkit.chapter.sentences import Phrase, phrase
from reportkit.estimators.estimate import Estimate


def whole(count: Estimate) -> int:
    return round(count.value or 0)


def at_each(estimates: Mapping[str, Estimate], aspect: str = "value") -> list[Phrase]:
    """ "120 at Mill" for each site, to be joined in a sentence."""
    template = "{estimate:" + aspect + "} at {site}"
    return [phrase(template, estimate=each, site=site) for site, each in estimates.items()]


def methods_in(chapter: object) -> str:
    """No other chapter: the report itself prints shared methods once."""
    return ""
