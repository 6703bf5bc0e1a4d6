"""The sentences in which a spawning ground chapter states its totals."""

from collections.abc import Mapping

import pandas as pd

from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import plural
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.spawners.populations import Population

Totals = Mapping[Population, Estimate]


def _by_species(totals: Totals) -> dict[str, list[tuple[str, Estimate]]]:
    found: dict[str, list[tuple[str, Estimate]]] = {}
    for run, total in totals.items():
        if total.value is not None:
            found.setdefault(run.fish, []).append((run.site, total))
    return found


def escapements(source: str, totals: Totals, season: int, *dates: pd.Series) -> Phrase:
    """`source` follows "From". The year is given when the surveys were not in the season's."""
    years = sorted({str(day.year) for each in dates for day in each.dropna().unique()})
    when = phrase(" in {years}", years=years) if years and str(season) not in years else ""
    sentences = [
        phrase(
            "From {source}{when}, {fish} escapement was {sites}.",
            source=source,
            when=when,
            fish=fish,
            sites=[phrase("{n:full} at {site}", n=n, site=site) for site, n in sites],
        )
        for fish, sites in _by_species(totals).items()
    ]
    sentences += [
        phrase(
            "There is no estimate{by} of {run.fish} at {run.site}, because {total.reason}.",
            by="" if sentences else f" from {source}",
            run=run,
            total=total,
        )
        for run, total in totals.items()
        if total.value is None
    ]
    parts = {f"s{position}": sentence for position, sentence in enumerate(sentences)}
    return phrase(" ".join(f"{{{name}}}" for name in parts), **parts)


def redds_found(totals: Totals) -> list[Phrase]:
    """ "9 coho redds at Mill" and "4 at Stavis", to be joined in a sentence."""
    return [
        phrase(
            "{n} at {site}" if position else "{n} {fish} {redds} at {site}",
            n=n,
            fish=fish,
            redds=plural(n.value or 0, "redd"),
            site=site,
        )
        for fish, sites in _by_species(totals).items()
        for position, (site, n) in enumerate(sites)
    ]
