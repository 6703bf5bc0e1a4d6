"""A chapter's sentences for the executive summary, with all its sites in one."""

from collections.abc import Mapping

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap.record import fish_name, is_main
from reportkit.subjects.trap.season import Season

Groups = Mapping[str, Estimate]


def summary(chapter: Chapter, seasons: list[Season]) -> None:
    """The stratified totals, unless another model gives the chapter's estimate."""
    if is_main(chapter):
        summarize_totals(chapter, {season: season.total for season in seasons})


def summary_of_groups(chapter: Chapter, seasons: list[Season]) -> None:
    if is_main(chapter):
        summarize_groups(chapter, {season: season.groups for season in seasons})


def total_sentence(chapter: Chapter, season: Season, total: Estimate) -> Phrase:
    return phrase(
        "The number of juvenile {fish} that passed the {site} trap is not estimable, because "
        "{total.reason}."
        if total.value is None
        else "An estimated {total:full} juvenile {fish} passed the {site} trap in {year}.",
        total=total,
        fish=fish_name(season),
        site=season.site,
        year=chapter.season,
    )


def group_parts(season: Season, groups: Groups) -> list[Phrase]:
    return [
        phrase("{n:full} were {fish}", n=n, fish=fish_name(season, name))
        for name, n in groups.items()
    ]


def summarize_totals(chapter: Chapter, totals: Mapping[Season, Estimate]) -> None:
    """Estimates come last, so that "of these" can follow."""
    known = {season: total for season, total in totals.items() if total.value is not None}
    for season in (each for each in totals if each not in known):
        chapter.summarize(total_sentence(chapter, season, totals[season]))
    if len(known) == 1:
        chapter.summarize(total_sentence(chapter, *next(iter(known.items()))))
    elif known:
        chapter.summarize(
            "In {year}, the juvenile {fish} that passed each trap were estimated at {totals}.",
            year=chapter.season,
            fish=fish_name(next(iter(known))),
            totals=[phrase("{n:full} for {site}", n=n, site=s.site) for s, n in known.items()],
        )


def summarize_groups(chapter: Chapter, groups: Mapping[Season, Groups]) -> None:
    """With several sites, the intervals are left to the summary's table."""
    by_fish: dict[str, list[Phrase]] = {}
    for season, own in groups.items():
        known = {name: n for name, n in own.items() if n.value is not None}
        if known and not season.suffix:
            chapter.summarize("Of these, {parts}.", parts=group_parts(season, known))
            return
        for name, n in known.items():
            words = phrase("{n} at {site}", n=n, site=season.site)
            by_fish.setdefault(fish_name(season, name), []).append(words)
    for position, (fish, parts) in enumerate(by_fish.items()):
        chapter.summarize(
            "{fish} numbered {parts}." if position else "Of these, {fish} numbered {parts}.",
            fish=capitalized(fish) if position else fish,
            parts=parts,
        )
