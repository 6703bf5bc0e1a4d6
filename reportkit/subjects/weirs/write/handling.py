"""The fish handled and marked at adult weirs, and the assumptions of the estimates."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural, slug
from reportkit.records.tables.weirs.adults import DISPOSITIONS
from reportkit.subjects.weirs.fish import FINS, classes_in, is_of, number_of, of_class
from reportkit.subjects.weirs.write.words import (
    assuming,
    kept,
    paragraph,
    place,
    words_for,
)


def write_mark_recapture(chapter: Chapter, sites: pd.DataFrame, strata: pd.DataFrame) -> None:
    """The two samples at each partial weir, their strata, and the marked share by place."""
    if strata.empty:
        return
    words, lines, sentences = words_for(chapter, sites), [], []
    for weir in sites[sites["partial"]].itertuples():
        own = strata[strata["site"] == weir.site]
        sums = {
            name: int(sum(each.value for each in own[name]))
            for name in ("marks", "examined", "recaptures")
        }
        template = (
            "We marked {marks} {species} at {where}; of {examined} examined upstream, "
            "{recaptures} {were} marked"
        )
        template += " (@tbl:strata)." if len(strata) > 1 else "."
        sentences.append(
            phrase(
                template,
                where=place(chapter, weir.site),
                were=plural(sums["recaptures"], "was", "were"),
                **sums,
                **words,
            )
        )
        lines += [line | {"class": capitalized(line["group"])} for line in own.to_dict("records")]
        if len(own) > 1:
            lines.append(
                {"site": weir.site, "class": "Total", "escapement": weir.escapement, **sums}
            )
        if len({line["location"] for line in weir.places}) > 1:
            sentences.append(_places(chapter, weir, words))
    paragraph(chapter, sentences)
    if len(strata) > 1:
        columns = [
            ("site", "Site"),
            ("class", "Class"),
            ("marks", "Marked"),
            ("examined", "Examined"),
            ("recaptures", "Recaptured"),
            ("escapement", "Escapement"),
            ("escapement", "SE", "se"),
            ("escapement", "95% CI", "ci"),
            ("escapement", "CV", "cv"),
        ]
        totals = [at for at, line in enumerate(lines) if line["class"] == "Total"]
        chapter.table(
            "strata",
            lines,
            "Mark-recapture estimates of {species} escapement, {years}.",
            kept(columns, lines),
            total=totals,
            **words,
        )


def _places(chapter: Chapter, weir: Any, words: dict[str, Any]) -> Phrase:
    lines = [line for line in weir.places if line["examined"]]
    if not is_of(weir.resample, fin="clipped").any():
        lines = [line for line in lines if line["fin"] == "All"]
    columns = [
        ("location", "Location"),
        ("fin", "Adipose fin"),
        *(
            (name, capitalized(name))
            for name in ("examined", "males", "females", "adults", "jacks")
        ),
    ]
    caption = "Marked share of the {species} examined above {where}, {years}."
    table = chapter.table(
        f"places-{slug(weir.site)}",
        lines,
        caption,
        kept(columns, lines),
        appendix=True,
        where=place(chapter, weir.site),
        **words,
    )
    rows = weir.resample
    shares = (
        rows["count"].where(rows["recaptured"], 0).groupby(rows["location"]).sum()
        / rows.groupby("location")["count"].sum()
    )
    template = (
        "The marked share ranged from {low:.0%} to {high:.0%} among sampling locations ({table})."
    )
    return phrase(template, low=shares.min(), high=shares.max(), table=table)


def _disposition_lines(weir: Any) -> list[dict[str, Any]]:
    """By fin clip, disposition and, where any fish had a tag, tag status."""
    fish, kinds, lines = weir.fish, classes_in(weir.fish), []
    fins = [fin for fin in FINS if (fin, "handled", "total") in weir.dispositions and fin != "all"]
    parts = [(capitalized(fin), fin, of_class(fish, fin=fin)) for fin in fins] or [
        ("", "all", fish)
    ]
    if fins:
        parts.append(("Not seen", "", fish[fish["adipose"] == ""]))
    status = fish["tag"].map({"none": "Untagged", "": "Not scanned"}).fillna("Tagged")
    by_tag = (status == "Tagged").any()
    for name, fin, rows in parts:
        for fate in DISPOSITIONS:
            of_fate = rows[(rows["disposition"] == fate) & (rows["count"] != 0)]
            for tag, part in of_fate.groupby(status if by_tag else of_fate["disposition"]):
                counts = {kind: number_of(part, is_of(part, kind)) for kind in kinds}
                if fin and len(part) == len(of_fate):
                    counts = {kind: weir.dispositions[fin, fate, kind] for kind in kinds}
                lines.append(
                    {"fin": name, "fate": capitalized(fate), "tag": tag if by_tag else "", **counts}
                )
    total = {kind: weir.dispositions["all", "handled", kind] for kind in kinds}
    return [*lines, {"fin" if fins else "fate": "Total", **total}]


def write_dispositions(chapter: Chapter, sites: pd.DataFrame) -> None:
    """The fish handled at each weir by fin clip, disposition and tag, where they differed."""
    words, sentences, tables = words_for(chapter, sites), [], []
    for weir in sites.itertuples():
        lines, about = _disposition_lines(weir), {"where": place(chapter, weir.site), **words}
        if (weir.fish["disposition"] == DISPOSITIONS[0]).all() and not weir.fish["tag"].isin(
            ["cwt", "pit", "both"]
        ).any():
            continue
        name = f"dispositions-{slug(weir.site)}".rstrip("-")
        template = "Of {handled} {species} at {where}, {passed} {were} released upstream ({table})."
        if weir.handled.value == weir.passed.value:
            template = "All {handled} {species} at {where} were released upstream ({table})."
        were = plural(weir.passed.value, "was", "were")
        sentences.append(
            phrase(
                template,
                handled=weir.handled,
                passed=weir.passed,
                were=were,
                table=chapter.ref("tbl", name),
                **about,
            )
        )
        columns = [
            ("fin", "Adipose fin"),
            ("fate", "Disposition"),
            ("tag", "Tag"),
            *(
                (kind, capitalized(kind))
                for kind in classes_in(weir.fish)
                if weir.dispositions["all", "handled", kind].value
            ),
        ]
        tables.append((name, lines, kept(columns, lines), about))
    paragraph(chapter, sentences)
    for name, lines, columns, about in tables:
        chapter.table(
            name,
            lines,
            "Disposition of {species} at {where}, {years}.",
            columns,
            total=True,
            **about,
        )


def write_assumptions(
    chapter: Chapter,
    sites: pd.DataFrame,
    origin: pd.DataFrame,
    groups: pd.DataFrame | None = None,
    creeks: pd.DataFrame | None = None,
) -> None:
    """One paragraph of the assumptions that this season's estimates rest on."""
    weirs = list(sites.itertuples())
    estimated = [weir for weir in weirs if weir.partial and weir.escapement.value is not None]
    fish = pd.concat(list(sites["fish"]))
    by_date = (sites["run"] != "").any() and (fish["stock"] == "").any()
    sampled = any(
        len(w.samples)
        or (w.fish["age"] != "").any()
        or (w.fish["adipose"] == "").nunique() > 1
        or (w.fish["sex"] == "").nunique() > 1
        for w in weirs
    )
    read = any(getattr(each, "value", 0) for each in origin["scales"])
    fins = (fish["adipose"] == "intact").any() and any(w.escapement.value for w in weirs)
    natural = "unclipped fish were of natural origin"
    assumed = {
        "no fish passed uncounted during operation": not sites["partial"].all(),
        "no fish was counted twice": not estimated or not sites["partial"].all(),
        "passage continued as usual during outages": any(w.fill and w.missed.value for w in weirs),
        "runs assigned by date did not overlap": by_date,
        "marked fish kept their marks and were as likely as others to be examined": estimated,
        "the fish examined were representative of the rest": sampled,
        "fish with no record of a fin clip were unclipped": fish["adipose_assumed"].any(),
        f"{natural} unless scales showed otherwise" if read else natural: fins,
        "tag loss and tagging mortality were known, and no tag was overlooked": groups is not None
        and len(groups),
    }
    sentences = [assuming([text for text, applies in assumed.items() if applies])]
    if creeks is not None and len(creeks):
        sentences.append(
            phrase(
                "Creeks without an adult weir were assumed to share the survival and stray rate "
                "measured at the weir, and their intervals omit differences among creeks."
            )
        )
    paragraph(chapter, sentences)
