"""Parts of sentences that the tag chapters share."""

from collections.abc import Iterable

from reportkit.chapter.results import Result
from reportkit.chapter.sentences import Phrase, phrase

MOST_LISTED = 3


def across_sites(results: Iterable[Result], brief: bool = False) -> Phrase:
    """Such as "was 120 (95% CI 90–150) at Mill", or the range where there are many sites."""
    results = list(results)
    known = [each for each in results if each.value is not None]
    if not known:
        reasons = list(dict.fromkeys(each.reason for each in results))
        return phrase("could not be estimated, because {reasons}", reasons=reasons)
    if len(known) > MOST_LISTED:
        least, *_, most = sorted(known, key=lambda each: each.value or 0)
        found = phrase("ranged from {a} at {a.site} to {b} at {b.site}", a=least, b=most)
    else:
        template = "{each} at {each.site}" if brief else "{each:full} at {each.site}"
        parts = [phrase(template, each=each) for each in known]
        found = phrase("was {parts}", parts=parts)
    if unknown := [each.site for each in results if each.value is None]:
        return phrase(
            "{found}, and could not be estimated at {unknown}", found=found, unknown=unknown
        )
    return found


def paragraph(sentences: list[Phrase], between: str = " ") -> Phrase:
    """Sentences one after another."""
    return phrase(between.join(f"{{said[{at}]}}" for at in range(len(sentences))), said=sentences)
