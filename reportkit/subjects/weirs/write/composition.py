"""Sex, origin, age and length of the adults at a weir."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized
from reportkit.subjects.weirs.write.words import at, interval, kept, paragraph, uncertain, words_for


def _of_run(thing: Any, line: dict[Any, Any], several: bool) -> Any:
    named = (
        phrase("{thing} in the {run} run", thing=thing, run=line["run"]) if line["run"] else thing
    )
    return at(named, line["site"], several)


def _known(rows: pd.DataFrame, column: str) -> list[dict[Any, Any]]:
    return [
        line for line in rows.to_dict("records") if getattr(line[column], "value", None) is not None
    ]


def _sexed(classes: pd.DataFrame) -> list[dict[Any, Any]]:
    """The female share of each run's adults, where it is more than the one sex that was seen."""
    females = classes[(classes["kind"] == "females") & (classes["fin"] == "all")]
    return [line for line in _known(females, "share") if 0 < line["of_class"] < line["sampled"]]


def _origins(origin: pd.DataFrame) -> list[dict[Any, Any]]:
    return _known(origin[origin["kind"] == "total"], "hatchery_share_of_spawners")


def has_composition(classes: pd.DataFrame, origin: pd.DataFrame, ages: pd.DataFrame) -> bool:
    """Whether any fish were examined for sex, fin clip or age."""
    return bool(_sexed(classes) or _origins(origin) or len(ages))


def has_hatchery_fish(origin: pd.DataFrame) -> bool:
    """Whether any spawners were found to be of hatchery origin."""
    return any(line["hatchery_share_of_spawners"].value for line in _origins(origin))


def write_sex_and_origin(
    chapter: Chapter, sites: pd.DataFrame, classes: pd.DataFrame, origin: pd.DataFrame
) -> None:
    """The female and hatchery-origin shares of spawners, and the table of each class."""
    words, several, sentences = words_for(chapter, sites), sites["site"].nunique() > 1, []
    if females := _sexed(classes):
        each = [_of_run(phrase("{share:full}", **line), line, several) for line in females]
        jacks = ((classes["kind"] == "jacks") & (classes["of_class"] > 0)).any()
        sentences.append(
            phrase(
                "The female share of {who} was {each}.",
                who="adult spawners" if jacks else "spawners",
                each=each,
            )
        )
    origins = _origins(origin)
    if has_hatchery_fish(origin):
        each = [
            _of_run(phrase("{hatchery_share_of_spawners:full}", **line), line, several)
            for line in origins
        ]
        sentences.append(phrase("The hatchery-origin share of spawners was {each}.", each=each))
    elif origins:
        sentences.append(phrase("No hatchery-origin fish were found among the spawners."))
    for weir in sites.itertuples():
        here = [line for line in origins if (line["site"], line["run"]) == (weir.site, weir.run)]
        if (
            here
            and (unseen := weir.fish["count"][weir.fish["adipose"] == ""].sum()) > 0
            and not weir.samples["adipose"].ne("").any()
        ):
            counts = phrase(
                "{seen} of {all} fish", seen=here[0]["fins_seen"], all=here[0]["fins_seen"] + unseen
            )
            sentences.append(
                phrase(
                    "The adipose fin was examined on {counts}.",
                    counts=_of_run(counts, here[0], several),
                )
            )
    # Other tables give the classes of a plain count with removals, and of mark-recapture strata.
    tabled = all(w.partial or w.passed.value != w.handled.value for w in sites.itertuples())
    needed = has_hatchery_fish(origin) or classes["allocated"].any() or not tabled
    lines = _class_lines(classes, origin) if needed else []
    if len(lines) > 1:
        sentences.append(phrase("@tbl:classes divides the escapement by class."))
    scales = _scale_lines(origin)
    if scales:
        sentences.append(
            phrase("The origin of unclipped fish was determined from scales (@tbl:origin).")
        )
    paragraph(chapter, sentences)
    if len(lines) > 1:
        columns = [
            ("site", "Site"),
            ("run", "Run"),
            ("class", "Class"),
            ("escapement", "Escapement"),
            ("ci", "95% CI", "ci"),
            ("hatchery", "Hatchery origin"),
            ("hatchery_ci", "95% CI", "ci"),
            ("natural", "Natural-origin return"),
        ]
        totals = [row for row, line in enumerate(lines) if line["class"] == "Total"]
        chapter.table(
            "classes",
            lines,
            "Escapement of {species} by class, {years}.",
            kept(columns, lines),
            total=totals,
            **words,
        )
    if scales:
        columns = [
            ("site", "Site"),
            ("class", "Class"),
            ("return", "Return"),
            ("clipped_share", "Clipped", ".1%"),
            ("scales", "Scales sampled"),
            ("unreadable_scales", "Unreadable"),
            ("natural_scales", "Natural"),
            ("hatchery_scales", "Hatchery"),
            ("natural_share", "Natural share of return"),
        ]
        totals = [row for row, line in enumerate(scales) if line["class"] == "Total"]
        chapter.table(
            "origin",
            scales,
            "Origin of unclipped {species} from scales, {years}.",
            kept(columns, scales),
            total=totals,
            **words,
        )


def _sampled_kinds(rows: pd.DataFrame) -> list[str]:
    """The classes of one run that any fish were found to be of, in the order of a table."""
    seen = {
        line["kind"]
        for line in rows.to_dict("records")
        if line["fin"] == "all" and (line["of_class"] or 0) > 0
    }
    kinds = [kind for kind in ("males", "females") if kind in seen]
    if "jacks" in seen:
        kinds += ["adults", "jacks"] if len(kinds) != 1 else ["jacks"]
    return [*kinds, "total"] if len(kinds) > 1 else []


def _class_lines(classes: pd.DataFrame, origin: pd.DataFrame) -> list[dict[str, Any]]:
    origins = {(line["site"], line["group"]): line for line in origin.to_dict("records")}
    hatchery = has_hatchery_fish(origin)
    lines = []
    for (site, run), rows in classes.groupby(["site", "run"], sort=False):
        by_kind = {line["kind"]: line for line in _known(rows[rows["fin"] == "all"], "escapement")}
        for kind in (kind for kind in _sampled_kinds(rows) if kind in by_kind):
            fish, source = by_kind[kind]["escapement"], origins[site, by_kind[kind]["group"]]
            line = {
                "site": site,
                "run": capitalized(run),
                "class": capitalized(kind),
                "escapement": fish,
                "ci": interval(fish),
            }
            if hatchery and (share := source["hatchery_share_of_spawners"]).value is not None:
                line |= {
                    "hatchery": share,
                    "hatchery_ci": interval(share),
                    "natural": source["natural_return"],
                }
            lines.append(line)
    return lines


def _scale_lines(origin: pd.DataFrame) -> list[dict[str, Any]]:
    read = [line for line in _known(origin, "scales") if line["scales"].value]
    kinds = {(line["site"], line["kind"]) for line in read}
    return [
        line
        | {
            "class": capitalized(line["kind"]),
            "hatchery_scales": line["scales"].value
            - line["natural_scales"].value
            - line["unreadable_scales"].value,
        }
        for line in read
        if line["kind"] != "adults" or (line["site"], "jacks") in kinds
    ]


def write_ages(chapter: Chapter, sites: pd.DataFrame, ages: pd.DataFrame) -> None:
    """The most common age of each run, and the table of the return by age."""
    lines, each = _known(ages, "share_of_return"), []
    if not lines:
        return
    for _, rows in pd.DataFrame(lines).groupby(["site", "run"], sort=False):
        most = max(rows.to_dict("records"), key=lambda line: line["share_of_return"].value)
        who = most["kinds"][0] if most["kinds"] in (["adults"], ["jacks"]) else "fish"
        told = phrase("{age} ({share_of_return} of {who})", who=who, **most)
        each.append(_of_run(told, most, sites["site"].nunique() > 1))
    aged = sum(line["of_age"] for line in lines)
    chapter.say(
        "We aged {aged} fish (@tbl:ages). The most common total age was {each}.",
        aged=aged,
        each=each,
    )
    removals = any(line["escapement"].value != line["returned"].value for line in lines)
    lines = [line | {"run": capitalized(line["run"]), "age": str(line["age"])} for line in lines]
    columns: list[tuple[str, ...]] = [
        ("site", "Site"),
        ("run", "Run"),
        ("age", "Total age"),
        ("of_age", "Fish aged"),
        ("share_of_return", "Share"),
        ("returned", "Return"),
    ]
    if uncertain(line["returned"] for line in lines):
        columns.insert(5, ("share_of_return", "95% CI", "ci"))
        columns.append(("returned", "95% CI", "ci"))
    if removals:
        columns.append(("escapement", "Escapement"))
    chapter.table(
        "ages",
        lines,
        "Return of {species} by total age, {years}.",
        kept(columns, lines),
        **words_for(chapter, sites),
    )


def write_lengths(chapter: Chapter, sites: pd.DataFrame, lengths: list[dict[str, Any]]) -> None:
    """The range of the classes' mean lengths, and their table."""
    means = sorted(
        (line["mean"] for line in lengths if line["mean"].value), key=lambda mean: mean.value
    )
    if not means:
        return
    template = "Mean fork length was {least} cm (@tbl:lengths)."
    if len(means) > 1:
        template = "Mean fork length ranged from {least} to {most} cm among classes (@tbl:lengths)."
    chapter.say(template, least=means[0], most=means[-1])
    weighted = any(len(line.get("rates", ())) > 1 for line in lengths)
    columns = [
        ("site", "Site"),
        ("class", "Class"),
        ("measured", "Measured"),
        ("mean", "Mean"),
        ("sd", "SD", ".1f"),
        ("min", "Minimum"),
        ("max", "Maximum"),
    ]
    note = (
        "Size classes measured at different rates were weighted by their numbers."
        if weighted
        else ""
    )
    chapter.table(
        "lengths",
        lengths,
        "Fork length (cm) of {species}, {years}.",
        kept(columns, lengths),
        note=note,
        **words_for(chapter, sites),
    )
