"""The tables of a carcass tagging study, from its surveys to its escapement."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators import combine
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners import jolly_seber
from reportkit.estimators.spawners.carcass_occasions import STATISTICS
from reportkit.subjects.common.counts import with_flags
from reportkit.subjects.spawners.carcass_samples import ADULTS
from reportkit.subjects.spawners.carcass_studies import (
    deaths_by_date,
    number_surveys,
    one_row_each,
    studies,
)
from reportkit.subjects.spawners.populations import (
    UNIDENTIFIED,
    estimated,
    outside_dates,
    populations,
    read_surveys,
    table_of,
)
from reportkit.subjects.spawners.principal import adopted


def tagging_studies(chapter: Chapter) -> pd.DataFrame:
    """A row for each set of carcasses that is fitted together: a site's, or one sex of them."""
    handlings = number_surveys(read_surveys(chapter, "carcasses"), chapter.settings.survey_days)
    printed = read_surveys(chapter, "jolly_seber")
    rows = [
        {**run.key, "sex": study.sex, "study": study, "occasions": study.pooled}
        | {"row_id": list(study.rows["row_id"].explode())}
        for run in populations(chapter, handlings, printed)
        for study in studies(chapter, run, handlings, printed)
    ]
    return table_of(rows, "sex", "study", "occasions", "row_id")


def survey_statistics(studies: pd.DataFrame) -> pd.DataFrame:
    """The five counts of each survey, after those without recaptures have been pooled."""
    rows = [
        {**study.population.key, "sex": study.sex, "study": study, "surveys": occasion.label}
        | {"week" if study.origin is None else "date": study.when(occasion)}
        | {name: getattr(occasion, name) for name in STATISTICS}
        for study in studies["study"]
        for occasion in study.pooled
    ]
    return table_of(rows, "sex", "study", "surveys", "date", "week", *STATISTICS)


def candidate_models(studies: pd.DataFrame) -> pd.DataFrame:
    """Each study with each of the four Jolly-Seber models."""
    models = jolly_seber.MODELS
    four = pd.DataFrame({"model": models, "name": [model.name for model in models]})
    return studies.merge(four, how="cross")


def choose_models(models: pd.DataFrame, method: str) -> pd.DataFrame:
    """For each study, the model of that name, or else the one with the lowest AIC."""
    rank = models["aic"].map(lambda aic: aic.value).astype(float).fillna(float("inf"))
    rank = rank.mask(models["name"] == method, -float("inf"))
    return models.loc[rank.groupby(models["study"], sort=False).idxmin()]


def fitted_rates(chosen: pd.DataFrame) -> pd.DataFrame:
    """Capture probability, survival to the next survey, and carcasses entering since the last."""
    columns = ("surveys", "capture", "survival", "net_births", "gross_births")
    rows = [
        {**study.population.key, "sex": study.sex, "study": study}
        | dict(zip(columns, (occasion.label, *rates), strict=True))
        for study, fit in zip(chosen["study"], chosen["fit"], strict=True)
        if fit.gross_births
        for occasion, *rates in zip(
            study.pooled,
            fit.capture,
            [*fit.survival, None],
            fit.net_births,
            fit.gross_births,
            strict=True,
        )
    ]
    return table_of(rows, "sex", "study", *columns)


def add_sexes(chosen: pd.DataFrame) -> pd.DataFrame:
    """A row for each site, with its estimate: the sum of the sexes, if they were fitted apart."""
    rows = []
    for run, parts in chosen.groupby("population", sort=False):
        total = parts["escapement"].iloc[0]
        if len(parts) > 1:
            sexes = dict(zip(parts["sex"], parts["escapement"], strict=True))
            total = with_flags(combine.total(sexes.values(), method="Jolly-Seber"), sexes)
        rows.append({**run.key, "fitted": total, "row_id": list(parts["row_id"].explode())})
    return table_of(rows, "fitted", "row_id")


def unsexed_carcasses(chapter: Chapter, studies: pd.DataFrame) -> pd.DataFrame:
    """The sites where jacks are left out, but some carcasses of unknown sex may be jacks."""
    printed = read_surveys(chapter, "jolly_seber")
    printed = printed.assign(count=printed["captured"] - printed["marked_captured"])
    handlings, rows = read_surveys(chapter, "carcasses"), []
    for run in () if chapter.settings.include_jacks else studies["population"].unique():
        ours = run.rows(handlings)
        if not (ours if len(ours) else run.rows(printed))["sex"].eq("jack").any():
            continue
        ours = one_row_each(number_surveys(ours, 1)) if len(ours) else run.rows(printed)
        number = ours.groupby("sex")["count"].sum()
        jacks, adults = number.get("jack", 0), number.reindex(ADULTS).sum()
        unsexed = number.sum() - jacks - adults
        # Where only the jacks are written down, the others are adults.
        if adults and unsexed:
            counts = {"jacks": jacks, "sexed": jacks + adults, "handled": adults + unsexed}
            rows.append({**run.key, "unsexed": unsexed, **counts})
    return table_of(rows, "unsexed", "jacks", "sexed", "handled")


def record_models(chapter: Chapter, models: pd.DataFrame) -> None:
    """Record the fit of each model, for the studies in which any could be fitted."""
    fitted = models["log_likelihood"].notna()
    some = models[fitted.groupby(models["study"], sort=False).transform("any")].copy()
    some["group"] = (some["sex"] + " " + some["name"]).str.strip()
    chapter.record_columns(some, "escapement")
    models.loc[some.index, "escapement"] = some["escapement"]
    some = some[fitted[some.index]].copy()
    some["log_likelihood"] = [
        Estimate(fit.log_likelihood, method=fit.escapement.method, steps=fit.escapement.steps[:1])
        for fit in some["fit"]
    ]
    chapter.record_columns(some, "log_likelihood", unit="", format=".3f")
    chapter.record_columns(some, "parameters", unit="")
    chapter.record_columns(some, "aic", unit="", format=".1f")
    models.loc[some.index, "aic"] = some["aic"]


def record_sexes_fitted(chapter: Chapter, chosen: pd.DataFrame) -> None:
    """Record the escapement of each sex that was fitted on its own."""
    if chapter.settings.by_sex:
        chapter.record_columns(chosen, "escapement", group="{sex}")


def record_tagging(chapter: Chapter, runs: pd.DataFrame, chosen: pd.DataFrame) -> None:
    """Record each escapement, and the deaths by date to which live counts can be fitted."""
    runs["escapement"] = [adopted(chapter, each) for each in runs["escapement"]]
    known = estimated(runs["escapement"])
    label = "{population.title} escapement from carcass tagging"
    chapter.record_columns(runs, "escapement", headline=known | (not any(known)), label=label)
    for row in runs[known].itertuples():
        parts = chosen[chosen["population"] == row.population]
        fits = zip(parts["study"], parts["occasions"], parts["fit"], strict=True)
        adults = row.escapement.value / row.fitted.value
        for day, dead in deaths_by_date(list(fits)).items():
            dead = dead if adults == 1 else combine.scaled(dead, adults)
            chapter.record(dead, "deaths_to_date", **row.population.ids, group=day, rows=row.row_id)


def reconcile_carcasses(chapter: Chapter, surveys: pd.DataFrame) -> None:
    """Hold the carcasses in the tables against those that the models were fitted to."""
    handlings = chapter.read("carcasses", optional=True)
    handlings = handlings.assign(count=handlings["count"].fillna(1))
    printed = chapter.read("jolly_seber", optional=True).rename(columns={"captured": "count"})
    kept = number_surveys(read_surveys(chapter, "carcasses"), chapter.settings.survey_days)
    key = ["site", "species"]
    repeated = (kept["tag"] != "") & kept.duplicated([*key, "tag", "occasion"])
    kept = kept.sort_values(["occasion", "date", "fate"])
    # A carcass has the sex that it was first given.
    sex = kept["sex"].where(kept["sex"].isin([*ADULTS, "jack"]))
    tag = kept["tag"].where(kept["tag"] != "", "row " + kept["row_id"].astype(str))
    kept = kept.assign(sex=sex.groupby([kept["site"], kept["species"], tag]).transform("first"))
    summed = printed[printed["row_id"].isin(read_surveys(chapter, "jolly_seber")["row_id"])]
    twice = pd.MultiIndex.from_frame(summed[key]).isin(pd.MultiIndex.from_frame(kept[key]))
    columns = [*key, "date", "sex", "count", "row_id"]
    rest = pd.concat([kept.loc[~repeated, columns], summed.loc[~twice, columns]])
    given = pd.concat([handlings[columns], printed[columns]])
    unidentified = ~rest["species"].isin(surveys["species"]) & rest["species"].isin(UNIDENTIFIED)
    jacks = rest["sex"].eq("jack") & (not chapter.settings.include_jacks) & ~unidentified
    chapter.reconcile(
        "carcass_observations",
        given,
        used=surveys.rename(columns={"captured": "count"}),
        left_out=outside_dates(given, chapter)
        | {"handled twice on one survey": kept.loc[repeated, columns]}
        | {"summaries of the field records": summed[twice], "jacks": rest[jacks]}
        | {"species not identified": rest[unidentified]},
    )
