"""Settings of the chapter that forecasts adults as smolts times marine survival."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from reportkit.chapter.kind import Kind
from reportkit.chapter.wording import join
from reportkit.estimators.forecasts.spawner_recruit import Curve
from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings, StrictModel
from reportkit.subjects.common.checks import unknown_names
from reportkit.subjects.forecasts.settings import (
    ORIGIN,
    REASON,
    DistinctNames,
    ExcludedBroods,
    Judgment,
    Positive,
    Thresholds,
    check_origin,
    known_names,
)

if TYPE_CHECKING:
    from reportkit.records.store import Records

Fraction = Annotated[float, Field(gt=0, le=1)]
SMOLTS, JACKS, TAGGED, SURVIVAL = "smolts", "tagged jacks", "tagged smolts", "marine survival"
ALL_BASINS = "All basins"  # the region of those that have none

# Each route takes one of its sets of settings, and may take the extras.
_ROUTES: dict[str, tuple[list[set[str]], set[str]]] = {
    "trapped": ([set()], set()),
    "capacity ratio": ([{"ratio"}, {"index"}], set()),
    "scaled index": ([{"index", "share"}], {"average", "index_mean", "scaled_by"}),
    "per area": ([{"rate"}, {"index"}], {"average", "sub_basins"}),
    "spawner-recruit": ([{"predictor"}, {"predictor", "productivity", "capacity"}], {"curve"}),
    "regression": ([{"predictor"}], {"curved", "screen"}),
    "from adults": ([{"predictor", "harvest_rate", "survival"}], set()),
}
FITTED = ("regression", "spawner-recruit")
_CHOSEN = {"ratio", "rate", "index_mean", "productivity", "harvest_rate", "adopted"}


class Choice(StrictModel):
    site: DistinctNames = Field(min_length=1, description="One basin or a list.")
    compare: str = Field("", description="A name, to show this beside the adopted one instead.")
    reason: str = Field("", description=f"{REASON} Needed with any chosen number.")
    exclude: list[ExcludedBroods] = Field([], description="Broods left out of a fit.")
    first_brood: int | None = Field(None, description="The first brood of the period fitted.")
    last_brood: int | None = Field(None, description="The last brood of the period fitted.")

    @property
    def restricted(self) -> bool:
        return bool(self.exclude or self.first_brood or self.last_brood)


class Adopted(Judgment):
    """Smolts that stand in for a route's result, for one season."""

    year: int = Field(description="The season that it was chosen for.")


class Route(Choice):
    """How the smolts of some basins are estimated."""

    route: Literal[
        "trapped",
        "capacity ratio",
        "scaled index",
        "per area",
        "spawner-recruit",
        "regression",
        "from adults",
    ] = Field(description="The method.")
    index: DistinctNames = Field([], description="Trapped streams; several for a capacity ratio.")
    ratio: Positive | None = Field(None, description="Capacity ratio: a chosen ratio.")
    rate: Positive | None = Field(None, description="Per area: chosen smolts per unit area.")
    share: Fraction | None = Field(None, description="Scaled index: its share of the basin.")
    average: bool = Field(False, description="Use the index's mean in smolt_averages.")
    index_mean: Positive | None = Field(None, description="Scaled index: a chosen mean instead.")
    scaled_by: str = Field("", description="Scaled index: the river whose year scales the mean.")
    sub_basins: dict[str, Positive] = Field(
        {}, description="Per area: trapped streams that keep their own rate, and their areas."
    )
    predictor: str = Field("", description="The measure for spawners, flow or adults.")
    curved: bool = Field(False, description="Regression: a parabola instead of a line.")
    screen: DistinctNames = Field(
        [], description="Regression: other measures, such as flows, to compare with the predictor."
    )
    curve: Curve = Field("beverton-holt", description="Spawner-recruit: the curve.")
    productivity: Positive | None = Field(None, description="Spawner-recruit: chosen, not fitted.")
    capacity: Positive | None = Field(None, description="Spawner-recruit: chosen, not fitted.")
    harvest_rate: float | None = Field(None, ge=0, lt=1, description="From adults: share caught.")
    survival: Fraction | None = Field(None, description="From adults: their marine survival.")
    round_to: Positive | None = Field(None, description="Overrides the chapter's rounding.")
    adopted: Adopted | None = Field(None, description="A figure to use instead of the result.")

    @model_validator(mode="after")
    def _fits_the_route(self) -> Self:
        needs, extras = _ROUTES[self.route]
        general = {*Choice.model_fields, "route", "round_to", "adopted"}
        given = {
            n for n in self.model_fields_set - general if getattr(self, n) not in (None, "", [])
        }
        if given - extras not in needs:
            ways = join(
                (join(f"'{n}'" for n in sorted(way)) or "nothing more" for way in needs), "or else"
            )
            also = f" It may also have {join(repr(n) for n in sorted(extras))}." if extras else ""
            raise ValueError(f"The route '{self.route}' takes {ways}.{also}")
        if given & _CHOSEN and not self.reason:
            raise ValueError(f"Give the 'reason' for the chosen {join(sorted(given & _CHOSEN))}.")
        if self.restricted and (self.route not in FITTED or self.productivity):
            raise ValueError("'exclude', 'first_brood' and 'last_brood' go with a fitted route.")
        if len(self.index) > 1 and self.route != "capacity ratio":
            raise ValueError(f"The route '{self.route}' takes one index stream.")
        if self.scaled_by and not (self.average or self.index_mean):
            raise ValueError("'scaled_by' scales a mean. Add 'average: true' or 'index_mean'.")
        if len(self.site) > 1 and (self.adopted or self.sub_basins):
            raise ValueError("'adopted' and 'sub_basins' are for one basin. Give it its own entry.")
        return self


class Survival(Choice):
    """The marine survival of some basins' smolts. Give `value` or `jacks_at`."""

    value: Fraction | None = Field(None, description="A chosen survival, as a fraction.")
    jacks_at: str = Field(
        "",
        description=f"The trap whose '{JACKS}' per '{TAGGED}' predict it. The line is fitted to "
        f"its '{SURVIVAL}', all three being measures in brood_measures.",
    )
    intercept: float | None = Field(None, description="Of a line that was fitted elsewhere.")
    slope: float | None = Field(None, description="Of that line.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        line = [self.intercept is not None, self.slope is not None]
        if bool(self.value) == bool(self.jacks_at) or (
            any(line) and not (all(line) and self.jacks_at)
        ):
            raise ValueError(
                "Give 'value', or 'jacks_at' with both or neither of 'intercept' and 'slope'."
            )
        if self.restricted and (self.value or any(line)):
            raise ValueError("'exclude', 'first_brood' and 'last_brood' go with a fitted line.")
        if (self.value or any(line)) and not self.reason:
            raise ValueError("Give the 'reason' for the chosen survival.")
        return self


class Settings(ChapterSettings):
    species: str = Field(min_length=1, description="The species, as in the tables.")
    origin: str = Field("", description=ORIGIN)
    age: int = Field(3, ge=1, le=12, description="Age at return: the season less the brood year.")
    smolts: list[Route] = Field(min_length=1, description="A route for each basin.")
    survival: list[Survival] = Field(min_length=1, description="A survival for each basin.")
    smolts_from: DistinctNames = Field(
        [], description="Chapters whose estimates of abundance are taken as this brood's smolts."
    )
    lag: int = Field(
        1,
        ge=1,
        le=10,
        description="How many years before the season the newest run with a known survival is.",
    )
    thresholds: Thresholds = Field({})
    round_to: Positive | None = Field(None, description="Round adopted smolts to this step.")
    area_unit: str = Field("square mile", description="The unit of every area.")
    recruits: str = Field(
        "December age-2 recruits", description="What the fishery model starts from."
    )
    recruit_factors: dict[str, Judgment] = Field(
        {}, description="Recruits per adult for mortality groups that have no rates."
    )

    @property
    def basins(self) -> list[str]:
        """Those that are forecast, in the order of their routes."""
        wanted = set(map(name_key, self.site))
        adopted = [site for route in self.smolts if not route.compare for site in route.site]
        return [site for site in adopted if not wanted or name_key(site) in wanted]


def _one_each(choices: Sequence[Choice], basins: list[str], setting: str) -> Iterator[Problem]:
    counts = Counter((name_key(site), each.compare) for each in choices for site in each.site)
    for basin in dict.fromkeys(basins):
        if (name_key(basin), "") not in counts:
            yield Problem(f"'{setting}' has no entry for {basin}. Add one.", column=setting)
        if any(count > 1 for (site, _), count in counts.items() if site == name_key(basin)):
            message = (
                f"'{setting}' has two entries for {basin}. Remove one, or name it with 'compare:'."
            )
            yield Problem(message, column=setting)


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    def known(column: str, *tables: str) -> set[str]:
        return known_names(records, settings.species, column, *tables)

    routes, basins = settings.smolts, [site for each in settings.smolts for site in each.site]
    yield from unknown_names(basins, known("site", "watersheds"), "smolts", "a site in watersheds")
    yield from _one_each(routes, basins, "smolts")
    yield from _one_each(settings.survival, basins, "survival")
    survivors = [site for each in settings.survival for site in each.site]
    yield from unknown_names(survivors, basins, "survival", "a basin under 'smolts'")
    streams = known("site", "watersheds", "smolt_averages", "brood_measures")
    indices = [s for each in routes for s in (*each.index, *each.sub_basins, each.scaled_by) if s]
    yield from unknown_names(indices, streams, "smolts", "a site in the tables")
    traps = [each.jacks_at for each in settings.survival if each.jacks_at]
    yield from unknown_names(traps, streams, "survival", "a site in the tables")
    predictors = [name for each in routes for name in (each.predictor, *each.screen) if name]
    yield from check_origin(settings, records, "runs", basins)
    measures = known("measure", "brood_measures")
    yield from unknown_names(predictors, measures, "smolts", "a measure in brood_measures")
    places = [*basins, *known("region", "watersheds"), ALL_BASINS]
    yield from unknown_names(settings.thresholds, places, "thresholds", "a basin or a region")
    groups = known("mortality_group", "watersheds")
    what = "a mortality group in watersheds"
    yield from unknown_names(settings.recruit_factors, groups, "recruit_factors", what)
    if regions := set(map(name_key, known("region", "watersheds"))) & set(map(name_key, basins)):
        rows = records.table("watersheds")
        message = "The region {region} has the name of a basin. Rename one."
        yield from problems_at(rows[rows["region"].map(name_key).isin(regions)], "region", message)
    if records.has("brood_measures"):
        rows = records.table("brood_measures")
        counts = [SMOLTS, JACKS, TAGGED, SURVIVAL]
        counts += [each.predictor for each in routes if each.route != "regression"]
        counted = rows["measure"].map(name_key).isin(list(map(name_key, counts)))
        message = "A brood cannot have {value:g} {measure}. Correct it."
        yield from problems_at(rows[counted & (rows["value"] < 0)], "value", message)
        percents = rows[(rows["measure"] == SURVIVAL) & (rows["value"] > 1)]
        yield from problems_at(percents, "value", "Write survival as a fraction, such as 0.05.")


KIND = Kind(
    help="Adults as smolts times marine survival, with a route to the smolts of each basin.",
    settings=Settings,
    needs=(("watersheds",),),
    optional=("brood_measures", "smolt_averages", "mortality_rates", "runs"),
    check=check,
    # Its smolts are an earlier year's, and many are judgments.
    next_season=lambda results, season: (),
)
