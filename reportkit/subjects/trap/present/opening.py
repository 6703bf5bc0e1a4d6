"""A chapter's title and first paragraph, and the methods that depend on its data."""

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Reference, phrase
from reportkit.chapter.wording import plural, species_name
from reportkit.estimators.trap import outside_trapping
from reportkit.records.names import PACIFIC_SALMON
from reportkit.subjects.trap import record
from reportkit.subjects.trap.season import Season


def title(seasons: list[Season], subject: str) -> str:
    """Such as "Pink salmon production"."""
    salmon = " salmon" * (seasons[0].species in PACIFIC_SALMON)
    return f"{species_name(seasons[0].species, capital=True)}{salmon} {subject}"


def introduce(chapter: Chapter, seasons: list[Season], elsewhere: str, also: str = "") -> None:
    chapter.say(
        "This chapter estimates the number of juvenile {fish} that passed the {traps} at {sites} "
        "in the {year} season{also}.{each}{model}{methods}",
        model=" The estimate is that of the smoothed model; the stratified estimate comes "
        "first, for comparison." * (not record.is_main(chapter)),
        fish=record.fish_name(seasons[0]),
        traps=plural(len(seasons), "trap"),
        sites=[season.site for season in seasons],
        year=chapter.season,
        also=also,
        each=phrase(" Each site is estimated on its own." * (len(seasons) > 1)),
        methods=phrase(
            " The trapping, the methods and their assumptions are those of {other}."
            * bool(elsewhere),
            other=Reference(f"sec:{elsewhere}"),
        ),
    )


def outside_methods(chapter: Chapter, seasons: list[Season]) -> None:
    """Describe only those ways of estimating migrants outside trapping that a site used."""
    methods = {estimate.method for season in seasons for estimate in season.outside.values()}
    if "carried" in methods:
        chapter.say(
            "Where an estimate of them was supplied with the data, it is added as it stands."
        )
    if "linear taper" in methods:
        chapter.say(
            "A linear taper falls from the mean of the first or last {k} days of trapping to "
            "nothing on the assumed date (@eq:taper; [Kinsel et al. 2009](#ref-kinsel2009)).",
            k=chapter.settings.taper_days,
        )
        chapter.equation("taper", outside_trapping.TAPER, outside_trapping.TAPER_VARIANCE)
    if "timing curve" in methods:
        chapter.say(
            "A timing curve expands the trapped season by the timing of earlier years (@eq:curve)."
        )
        curve = (outside_trapping.CURVE, outside_trapping.CURVE_VARIANCE)
        chapter.equation("curve", outside_trapping.CURVE_RATIO, *curve)
    if not methods:
        chapter.leave_out("no migration outside trapping is estimated", quiet=True)
