"""Survival to return, and the spawners of creeks without an adult weir."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized
from reportkit.subjects.weirs.write.words import at, kept, paragraph, words_for


def write_survival(
    chapter: Chapter, sites: pd.DataFrame, groups: pd.DataFrame, codes: pd.DataFrame
) -> None:
    """Survival to return of each tag group, its tagged share, and the codes that were read."""
    words, several, sentences = words_for(chapter, sites), len(sites) > 1, []
    lines = [line | {"class": capitalized(line["group"])} for line in groups.to_dict("records")]
    rates, unknown = [], []
    for line in lines:
        rate, who = line["survival_to_return"], at(line["group"], line["site"], several)
        if rate.value is None:
            template = "Survival of {who} could not be estimated, because {reason} (@tbl:survival)."
            unknown.append(phrase(template, who=who, reason=rate.reason))
        else:
            rates.append(phrase("{rate:full} for {who}", rate=rate, who=who))
    if rates:
        template = "Survival from smolt to return was {rates} (@tbl:survival)."
        sentences.append(phrase(template, rates=rates))
    sentences += unknown
    for line in lines:
        if line["incidence"] and line["incidence"]["back"].value is not None:
            template = (
                "Tagged fish made up {left} of the {brood} brood's smolts{where}, and {back} of "
                "its {group} passed upstream."
            )
            where = phrase(" at {site}", site=line["site"]) if several else ""
            sentences.append(
                phrase(
                    template,
                    brood=line["brood_year"],
                    group=line["group"],
                    where=where,
                    **line["incidence"],
                )
            )
    if len(codes):
        template = "We read {tags} coded-wire tags from returning fish (@tbl:codes)."
        sentences.append(phrase(template, tags=codes["count"].sum()))
    paragraph(chapter, sentences)
    if lines:
        columns = [
            ("site", "Site"),
            ("class", "Class"),
            ("brood_year", "Brood"),
            ("tag", "Tag"),
            ("tagged", "Tagged"),
            ("adjusted_tag_group", "Adjusted group"),
            ("tags_seen", "Tags seen"),
            ("tagged_return", "Tagged return"),
            ("survival_to_return", "Survival"),
            ("survival_to_return", "95% CI", "ci"),
        ]
        chapter.table(
            "survival",
            lines,
            "Survival to return of tagged {species}, {years}.",
            kept(columns, lines),
            **words,
        )
    if len(codes):
        columns = [
            ("site", "Site"),
            ("sample", "Sample"),
            ("tag_code", "Tag code"),
            ("origin", "Origin"),
            ("age_class", "Class"),
            ("count", "Tags"),
        ]
        chapter.table(
            "codes",
            codes,
            "Coded-wire tags read from returning {species}, {years}.",
            columns,
            appendix=True,
            **words,
        )


def write_creeks(chapter: Chapter, sites: pd.DataFrame, creeks: pd.DataFrame) -> None:
    """The table of spawners in creeks without an adult weir, and where their survival came from."""
    if creeks.empty:
        return
    served = creeks[~creeks["combined"]].groupby("weir", sort=False)["site"].unique()
    each = [
        phrase("{weir} to {creeks}", weir=weir, creeks=list(names))
        for weir, names in served.items()
    ]
    sentences = [
        phrase(
            "We applied the survival measured at {each} (@tbl:carried).",
            each=phrase("{first}, and that at {rest}", first=each[0], rest=each[1:])
            if each[1:]
            else each,
        )
    ]
    for row in creeks[creeks["group"] == "total"].itertuples():
        if row.escapement.value is None:
            sentences.append(
                phrase(
                    "The total for {site} could not be estimated, because {reason}.",
                    site=row.site,
                    reason=row.escapement.reason,
                )
            )
    paragraph(chapter, sentences)
    lines = [
        line | {"class": capitalized(line["kind"]), "smolts": line["smolts"] or ""}
        for line in creeks.to_dict("records")
    ]
    columns = [
        ("site", "Creek"),
        ("weir", "Survival from"),
        ("class", "Class"),
        ("smolts", "Smolts", ",.0f"),
        ("natural_escapement", "Natural origin"),
        ("escapement", "All spawners"),
        ("escapement", "95% CI", "ci"),
        ("escapement", "CV", "cv"),
    ]
    symmetric = any(each.variance and not each.limits for each in creeks["escapement"])
    note = "Intervals are for the expected number of spawners. "
    note += (
        "They use the normal approximation, whose upper limit is too low when few tags return."
        if symmetric
        else "They are gamma intervals."
    )
    totals = [row for row, line in enumerate(lines) if line["kind"] == "total"]
    caption = "Escapement of {species} to creeks without an adult weir, {years}."
    chapter.table(
        "carried", lines, caption, columns, total=totals, note=note, **words_for(chapter, sites)
    )
