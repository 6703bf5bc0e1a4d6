"""Settings of the chapter that forecasts runs from their own record."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Self

from pydantic import Field, model_validator

from reportkit.chapter.kind import Kind
from reportkit.estimators.forecasts.agreed import MethodName
from reportkit.estimators.forecasts.hindcast import AGREED, ENSEMBLE
from reportkit.estimators.forecasts.history import History
from reportkit.estimators.forecasts.rivals import rivals_for
from reportkit.estimators.forecasts.siblings import METHOD as SIBLINGS
from reportkit.problems import Problem, nearest
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import StrictModel
from reportkit.subjects.common.checks import own_rows, unknown_names
from reportkit.subjects.forecasts.settings import (
    REASON,
    DistinctNames,
    ForecastSettings,
    Judgment,
    Numbers,
    Positive,
    check_origin,
    check_units,
    known_names,
)

if TYPE_CHECKING:
    from reportkit.records.store import Records


class Exclusion(StrictModel):
    """Returns left out of the agreed method. Give `broods` or `years`."""

    site: str = Field("", description="The stock. Default: every stock of the chapter.")
    broods: Numbers = Field([], description="Brood years.")
    ages: Numbers = Field([], description="Only these ages of those broods. Default: all.")
    years: Numbers = Field([], description="Return years.")
    brood_total: bool = Field(
        False, description="With ages: also leave the broods out of the mean of brood totals."
    )
    reason: str = Field(min_length=1, description=REASON)

    @model_validator(mode="after")
    def _broods_or_years(self) -> Self:
        if bool(self.broods) == bool(self.years) or (self.ages and self.years):
            raise ValueError("Give either 'years', or 'broods' with or without 'ages'.")
        return self


class Adjustment(Judgment):
    """A ratio that replaces the calculated one in the adjusted mean, for one season."""

    site: str = Field(description="The stock.")
    year: int = Field(description="The season that it was chosen for.")


class DataWarning(StrictModel):
    """A known fault of the data, printed among the chapter's limitations."""

    site: str = Field("", description="The stock. Default: every stock of the chapter.")
    text: str = Field(min_length=1, description="The warning, as a whole sentence.")
    break_year: int | None = Field(
        None,
        description="The first return year after a change in how runs were measured. The method "
        "is then also hindcast on the later years alone.",
    )


class BorrowedRates(StrictModel):
    """Return rates for the sites that have no returns of their own."""

    site: str = Field(description="The stock whose rates they take.")
    multiplier: Positive = Field(1, description="Scales those rates.")
    reason: str = Field(min_length=1, description=REASON)


class Settings(ForecastSettings):
    method: MethodName = Field(description="The agreed method.")
    predictor: DistinctNames = Field(
        [], description="Measures in brood_measures: one for a return rate, any for a regression."
    )
    measured_at: str = Field(
        "", description="The site of those measures, if not the stock's own: an index stream."
    )
    ages: Numbers = Field([], description="Age at return, as return year less brood year.")
    years: int | None = Field(
        None,
        ge=1,
        description="Use only this many recent runs, or complete broods. Default: all. In a "
        "sibling regression, the years averaged for an age without siblings. Default: 3.",
    )
    odd_even: bool = Field(
        False, description="Return rates come from odd broods for an odd brood, and even for even."
    )
    exclude: list[Exclusion] = Field([], description="Returns that the agreed method leaves out.")
    adjustments: list[Adjustment] = Field([], description="Chosen ratios for the adjusted mean.")
    rates_from: BorrowedRates | None = Field(None, description="For sites without a record.")
    data_warnings: list[DataWarning] = Field([], description="Known faults of the data.")
    indicators: DistinctNames = Field(
        [], description="Measures of ocean conditions. Each adds a rival regression."
    )
    use: str = Field(
        AGREED,
        description="The method that gives the forecast: agreed, ensemble or a rival's name.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        rates, several = self.method == "return rate", len(self.ages) > 1
        by_brood = self.predictor or any(each.broods for each in self.exclude)
        faults = {
            "Give 'predictor', a measure in brood_measures.": not self.predictor
            and (rates or self.method == "regression" or self.indicators),
            "Give 'ages', the age or ages at return.": by_brood
            and not self.ages
            and (self.predictor or self.method != SIBLINGS),
            "List each age once, as a number from 1 to 12.": len(self.ages)
            != len(set(self.ages) & set(range(1, 13))),
            "This method takes one predictor.": len(self.predictor) > 1 and (rates or several),
            "'measured_at' goes with a 'predictor'.": self.measured_at and not self.predictor,
            "A regression takes one age. For several, use 'sibling regression'.": self.method
            == "regression"
            and several,
            "'odd_even' and 'rates_from' go with the method 'return rate'.": not rates
            and (self.odd_even or self.rates_from),
            "'adjustments' go with the method 'adjusted mean'.": self.adjustments
            and self.method != "adjusted mean",
            "A site has two adjustments for one year. Remove one.": len(self.adjustments)
            != len({(name_key(each.site), each.year) for each in self.adjustments}),
            "An exclusion names an age that is not in 'ages'.": any(
                set(each.ages) - set(self.ages or each.ages) for each in self.exclude
            ),
        }
        if messages := [message for message, fault in faults.items() if fault]:
            raise ValueError(" ".join(messages))
        return self


def stock_names(settings: Settings, recorded: Iterable[str]) -> list[str]:
    """The sites named in the settings, or else all with a record that are not units."""
    units = set(map(name_key, settings.apportion.names if settings.apportion else []))
    return settings.site or [site for site in recorded if name_key(site) not in units]


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    species = settings.species
    recorded = known_names(records, species, "site", "runs", "brood_returns")
    sites = stock_names(settings, sorted(recorded))
    lender = [settings.rates_from.site] if settings.rates_from else []
    with_record = f"a site of {species} in runs or brood_returns"
    yield from unknown_names(
        lender or sites, recorded, "rates_from" if lender else "site", with_record
    )
    if not sites:
        yield Problem(f"Neither runs nor brood_returns has a stock of {species}.", column="species")
    measures = known_names(records, species, "measure", "brood_measures")
    for setting in ("predictor", "indicators"):
        what = f"a measure of {species} in brood_measures"
        yield from unknown_names(getattr(settings, setting), measures, setting, what)
    if settings.measured_at:
        measured = known_names(records, species, "site", "brood_measures")
        what = f"a site of {species} in brood_measures"
        yield from unknown_names([settings.measured_at], measured, "measured_at", what)
    for table in ("runs", "brood_returns"):
        yield from check_origin(settings, records, table, [*settings.site, *lender])
    for setting in ("exclude", "adjustments", "data_warnings"):
        named = [each.site for each in getattr(settings, setting) if each.site]
        yield from unknown_names(named, [*sites, *lender], setting, "a stock of this chapter")
    yield from check_units(settings, records, sites)

    aged = set(map(int, own_rows(records, "brood_returns", settings)["age"]))
    if SIBLINGS in (settings.method, settings.use) and len(aged) < 2:
        message = "A sibling regression needs returns at two ages or more in brood_returns."
        yield Problem(message, column="method" if settings.method == SIBLINGS else "use")
    shape = History(
        {},
        tuple(settings.ages or aged),
        predictors={name: {} for name in settings.predictor},
        indicators={name: {} for name in settings.indicators},
    )
    if (
        settings.use == SIBLINGS
        and len(settings.ages) == 1
        and aged
        and min(aged) >= settings.ages[0]
    ):
        yield Problem(f"No age is younger than {settings.ages[0]} in brood_returns.", column="use")
    if settings.use not in (methods := [AGREED, ENSEMBLE, SIBLINGS, *rivals_for(shape)]):
        message = f"There is no method '{settings.use}' here.{nearest(settings.use, methods)}"
        yield Problem(message, column="use")

    sizes = settings.predictor[:1] if settings.method == "return rate" else []
    sizes += [settings.apportion.by] if settings.apportion else []
    if records.has("brood_measures"):
        rows = records.table("brood_measures")
        counted = rows["measure"].map(name_key).isin(list(map(name_key, sizes)))
        message = "A brood cannot have {value:g} {measure}. Correct it."
        yield from problems_at(rows[counted & (rows["value"] < 0)], "value", message)


KIND = Kind(
    help="A run from return rates, a mean, a regression or siblings, with its hindcast.",
    settings=Settings,
    needs=(("runs",), ("brood_returns",)),
    optional=("brood_measures",),
    check=check,
)
