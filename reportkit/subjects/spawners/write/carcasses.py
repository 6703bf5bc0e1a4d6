"""The sentences, tables and figures of the carcass tagging chapter."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.spawners.carcass_occasions import STATISTICS
from reportkit.subjects.spawners.populations import estimated, fish_of, read_surveys
from reportkit.subjects.spawners.write import plots
from reportkit.subjects.spawners.write.findings import (
    MOST_NAMED,
    SITE,
    escapement_findings,
    estimate_columns,
    filled,
    period,
    places,
    sentences,
    write_sites,
)

_STUDY = ("study", "Site")
_SEXES = {"female": "Females", "male": "Males", "jack": "Jacks", "adults": "Adults"}


def write_tagging(chapter: Chapter, runs: pd.DataFrame, surveys: pd.DataFrame) -> None:
    """The escapements, and the carcasses handled and recaptured on each survey."""
    tables = [read_surveys(chapter, name) for name in ("carcasses", "jolly_seber")]
    dates = pd.concat([rows["date"] for rows in tables]).dropna()
    fish, jacks = fish_of(runs["population"]), ""
    if any(rows["sex"].eq("jack").any() for rows in tables):
        jacks = "Jacks are included." if chapter.settings.include_jacks else "Jacks are excluded."
    finding = escapement_findings(chapter, "carcass tagging", runs, dates.unique())
    chapter.lead(sentences([finding, jacks]))
    if estimated(runs["escapement"]).sum() > MOST_NAMED:
        write_sites(chapter, runs, "carcass tagging")
    if surveys.empty:
        return
    recaptures = surveys["marked_captured"].sum()
    pooled = surveys[surveys["surveys"].str.contains("–")]
    undated = tables[0].loc[tables[0]["date"].isna(), "site"].unique()
    chapter.say(
        sentences(
            [
                phrase(
                    "Crews handled {new} {fish} {carcasses}{apart}{when} and made {m} {recaptures} "
                    "(@tbl:occasions).",
                    new=(new := surveys["captured"].sum() - recaptures),
                    carcasses=plural(new, "carcass", "carcasses"),
                    fish=fish,
                    apart=" other than known jacks"
                    if jacks and not chapter.settings.include_jacks
                    else "",
                    when=phrase(" {dates}", dates=period(dates.min(), dates.max()))
                    if len(dates)
                    else "",
                    m=recaptures,
                    recaptures=plural(recaptures, "recapture"),
                ),
                phrase(
                    "Some surveys {at} were pooled for lack of recaptures.",
                    at=places(pooled["population"]),
                )
                if len(pooled)
                else "",
                "Undated surveys were assumed to be a week apart." if len(undated) else "",
            ]
        )
    )
    chapter.table(
        "occasions",
        surveys,
        "{fish} carcasses handled and recaptured, by survey.",
        [
            _STUDY,
            ("surveys", "Survey"),
            *filled(surveys, ("date", "Date", "day"), ("week", "Week", ".1f")),
            *zip(STATISTICS, "nmRrz", strict=True),
        ],
        note="n, handled; m, previously tagged; R, released with a tag; r, those recaptured later; "
        "z, tagged earlier, missed and recaptured later.",
        fish=capitalized(fish),
    )


def write_models(
    chapter: Chapter, models: pd.DataFrame, chosen: pd.DataFrame, rates: pd.DataFrame
) -> None:
    """The comparison of the four models, and the rates under the one selected."""
    models = models[models["study"].isin(rates["study"])].copy()
    if models.empty:
        return
    aic = models["aic"].map(lambda each: each.value).astype(float)
    models["difference"] = aic - aic.groupby(models["study"], sort=False).transform("min")
    models["notation"] = [model.notation for model in models["model"]]
    models["selected"] = models.index.isin(chosen.index)
    models["mark"] = models["selected"].map({True: "selected", False: ""})
    used = models[models["selected"]]
    chapter.say(
        "{how} {models} (@tbl:models; {figures}). @tbl:rates gives the fitted rates.",
        how="The model with the lowest AIC was"
        if chapter.settings.method == "lowest aic"
        else "The model, chosen in advance, was",
        models=[
            phrase(
                "{name} for {studies}" if len(used) > 1 else "{name}",
                name=name,
                studies=list(rows["study"]),
            )
            for name, rows in used.groupby("notation", sort=False)
        ],
        figures=panel_refs(chapter, "models", models, "study"),
    )
    fish = fish_of(models["population"])
    chapter.table(
        "models",
        models,
        "Jolly-Seber models of {fish} escapement.",
        [
            _STUDY,
            ("notation", "Model"),
            ("log_likelihood", "ln L", ".1f"),
            ("parameters", "K"),
            ("aic", "AIC"),
            ("difference", "ΔAIC", ".1f"),
            *estimate_columns(models, "escapement", "Escapement"),
            ("escapement", "SE", "se ,.1f"),
            ("mark", "Choice"),
        ],
        note="p, capture probability; φ, survival; (t), varying by survey; (.), constant; ln L, "
        "log-likelihood; K, number of parameters.",
        fish=fish,
    )
    caption = "Escapement of {fish} under each Jolly-Seber model, with 95% confidence intervals."
    alt = "Estimates from four models for {panels}."
    for ax, rows in panels(
        chapter, "models", models, caption, alt, by="study", height=1.2, fish=fish
    ):
        escapements = dict(zip(rows["notation"], rows["escapement"], strict=True))
        plots.models(ax, escapements, rows.loc[rows["selected"], "notation"].iloc[0])
    chapter.table(
        "rates",
        rates,
        "Capture probability, survival and entry of carcasses under the selected model.",
        [
            _STUDY,
            ("surveys", "Survey"),
            ("capture", "Capture probability", ".1%"),
            ("survival", "Survival to next survey", ".1%"),
            ("gross_births", "New carcasses", ",.0f"),
        ],
        appendix=True,
    )


def _leaves_out_jacks(chapter: Chapter, sexes: pd.DataFrame) -> bool:
    divided = estimated(sexes["escapement"])
    return (
        not chapter.settings.by_sex and divided.any() and not divided[sexes["sex"] == "jack"].all()
    )


def write_composition(
    chapter: Chapter, sexes: pd.DataFrame, ages: pd.DataFrame, chosen: pd.DataFrame
) -> None:
    """The tables of sex and age."""
    if len(sexes):
        if chapter.settings.by_sex:
            fitted = {(row.population, row.sex): row.escapement for row in chosen.itertuples()}
            keys = zip(sexes["population"], sexes["sex"], strict=True)
            sexes = sexes.assign(escapement=[fitted.get(key) for key in keys])
        females = sexes.loc[sexes["sex"] == "female", "sampled"].sum()
        chapter.say(
            "Of {sexed} {carcasses} of known sex, {share:.0%} were female (@tbl:sexes).",
            sexed=sexes["sampled"].sum(),
            carcasses=plural(sexes["sampled"].sum(), "carcass", "carcasses"),
            share=females / sexes["sampled"].sum(),
        )
        chapter.table(
            "sexes",
            sexes.assign(sex=sexes["sex"].map(_SEXES)),
            "Sex composition of {fish} carcasses.",
            [
                SITE,
                "sex",
                ("sampled", "Carcasses", ",.0f"),
                *estimate_columns(sexes, "share", "Proportion"),
                *(
                    estimate_columns(sexes, "escapement", "Escapement")
                    if sexes["escapement"].notna().any()
                    else []
                ),
            ],
            note="Escapement excludes jacks, and was divided in the ratio of females to males."
            if _leaves_out_jacks(chapter, sexes)
            else "",
            fish=fish_of(sexes["population"]),
        )
    if len(ages) and (by_age := ages.groupby("age")["of_age"].sum()).sum():
        commonest = by_age[by_age == by_age.max()]
        chapter.say(
            "Of {aged} carcasses aged, {share:.0%} were {each}age {ages} (@tbl:ages).",
            aged=by_age.sum(),
            share=by_age.max() / by_age.sum(),
            each="each of " if len(commonest) > 1 else "",
            ages=list(commonest.index),
        )
        rows = [
            {"site": run, "sex": _SEXES.get(sex, "Unknown"), "aged": part["aged"].iloc[0]}
            | {f"Age {age}": share for age, share in zip(part["age"], part["share"], strict=True)}
            for (run, sex), part in ages.groupby(["population", "sex"], sort=False)
        ]
        note = "Males include jacks." if sexes["sex"].eq("jack").any() else ""
        caption = "Age composition of {fish} carcasses, by sex."
        chapter.table("ages", rows, caption, note=note, fish=fish_of(ages["population"]))


def write_recovery_tests(chapter: Chapter, by_sex: pd.DataFrame, by_length: pd.DataFrame) -> None:
    """Whether carcasses of each sex and size were recovered alike."""
    tests = [
        {**row, "by": by, "group": _SEXES[row["group"]]}
        for by, table in (("sex", by_sex), ("length", by_length))
        for row in table.to_dict("records")
        if row["p_value"].value is not None
    ]
    if not tests:
        return
    differing: dict[str, list] = {}
    for test in (test for test in tests if test["p_value"].value < 0.05):
        differing.setdefault(test["by"], []).append(test["population"])
    if differing:
        chapter.say(
            "Recovery of tagged carcasses differed {how} (*P* < 0.05; @tbl:bias). Pooling "
            "carcasses that are recovered at different rates tends to underestimate escapement.",
            how=[phrase("by {by} {at}", by=by, at=places(runs)) for by, runs in differing.items()],
        )
    else:
        chapter.say(
            "Recovery of tagged carcasses did not differ significantly by {by} (@tbl:bias).",
            by=" or ".join(dict.fromkeys(test["by"] for test in tests)),
        )
    chapter.table(
        "bias",
        [test | {"by": capitalized(test["by"])} for test in tests],
        "Tests of equal recovery of tagged {fish} carcasses.",
        [
            SITE,
            ("by", "Factor"),
            "group",
            "recovered",
            "not_recovered",
            "statistic",
            ("p_value", "P"),
        ],
        fish=fish_of(test["population"] for test in tests),
    )


def write_tag_loss(chapter: Chapter, losses: pd.DataFrame) -> None:
    """The loss of tags from double-tagged carcasses."""
    if losses.empty:
        return
    sexes = losses[losses["group"] != "adults"]
    chapter.say(
        "A tag was missing in {one:,.0f} of {n:,.0f} recaptures of double-tagged carcasses{jacks} "
        "(@tbl:loss).",
        jacks=", jacks included" if sexes["group"].eq("jack").any() else "",
        n=sexes["one_tag"].sum() + sexes["two_tags"].sum(),
        one=sexes["one_tag"].sum(),
    )
    chapter.table(
        "loss",
        losses.assign(group=losses["group"].map(_SEXES)),
        "Tag loss among double-tagged {fish} carcasses.",
        [
            SITE,
            "group",
            ("one_tag", "One tag"),
            ("two_tags", "Both tags"),
            ("tag_loss", "Single-tag loss"),
            ("double_tag_loss", "Double-tag loss"),
            ("lost_both_tags", "Expected with neither", ".1f"),
        ],
        fish=fish_of(losses["population"]),
    )
