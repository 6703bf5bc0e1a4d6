"""The paragraph in which a spawning ground chapter states its escapements."""

from collections.abc import Mapping

import pandas as pd

from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.spawners.populations import Population
from reportkit.chapter.wording import plural
from reportkit.estimators.estimate import Estimate


def escapements(
    source: str, totals: Mapping[Population, Estimate], season: int, *dates: pd.Series
) -> Phrase:
    """`source` follows "From". The year is given when the surveys were not in the season's."""
    years = sorted({str(day.year) for each in dates for day in each.dropna().unique()})
    when = phrase(" in {years}", years=years) if years and str(season) not in years else ""
    found = [
        phrase("{total:full} {run.fish} at {run.site}", total=total, run=run)
        for run, total in totals.items()
        if total.value is not None
    ]
    lead = {"source": source, "when": when}
    sentences = [
        phrase(
            "From {source}{when}, no estimate can be made of {run.fish} at {run.site}, because "
            "{total.reason}.",
            run=run,
            total=total,
            **lead,
        )
        for run, total in totals.items()
        if total.value is None
    ]
    if found:
        words = plural(len(found), "the escapement is", "the escapements are")
        sentences.insert(
            0, phrase("From {source}{when}, {words} {found}.", **lead, words=words, found=found)
        )
    parts = {f"s{position}": sentence for position, sentence in enumerate(sentences)}
    return phrase(" ".join(f"{{{name}}}" for name in parts), **parts)
