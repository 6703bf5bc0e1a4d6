"""The findings, dispositions and weekly counts of the runs at a weir."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, plural, slug
from reportkit.estimators.weirs.passage import MINIMUM
from reportkit.subjects.weirs.fish import classes_in, is_of, number_of
from reportkit.subjects.weirs.record import by_disposition
from reportkit.subjects.weirs.write.escapement import basis
from reportkit.subjects.weirs.write.words import (
    amount,
    at,
    kept,
    paragraph,
    place,
    places,
    words_for,
)


def write_run_dates(chapter: Chapter, runs: pd.DataFrame) -> None:
    """Say which dates assigned fish to each run, if any fish were assigned by date."""
    starts = chapter.settings.runs
    if starts and any((fish["stock"] == "").any() for fish in runs["fish"]):
        each = [
            phrase("{run} from {day:day}", run=run, day=starts[run])
            for run in sorted(starts, key=starts.get)
        ]
        chapter.say("Fish of unidentified stock were assigned to a run by date: {each}.", each=each)


def write_returns(chapter: Chapter, runs: pd.DataFrame, totals: pd.DataFrame) -> None:
    """The opening finding: each site's return, by run, and how much of it passed upstream."""
    words, sentences = words_for(chapter, runs), []
    chapter.set_title(f"Adult {words['species']} at the {words['gear']}")
    for site, rows in runs.groupby("site", sort=False):
        weirs, about = list(rows.itertuples()), {"where": place(chapter, site), **words}
        if weirs[0].partial:
            each = [
                phrase("{fish} {run}-run" if w.run else "{fish}", fish=w.handled, run=w.run)
                for w in weirs
            ]
            sentences.append(
                phrase(
                    "We handled {each} {species} at {where} in {years}; it caught only part of "
                    "the run.",
                    each=each,
                    **about,
                )
            )
            continue
        summed = totals[(totals["site"] == site) & (totals["group"] == "total")]
        returned, passed = (
            summed.iloc[0][["return", "escapement"]]
            if len(summed)
            else (weirs[0].returned, weirs[0].escapement)
        )
        template = "The return of {species} to {where} in {years} was {returned}"
        template += ": {each}." if weirs[1:] else ", all of the {run} run." if weirs[0].run else "."
        each = [
            phrase("{fish} in the {run} run", fish=amount(w.returned), run=w.run) for w in weirs
        ]
        if passed.value != returned.value:
            template += " Escapement above it was {passed}."
        sentences.append(
            phrase(
                template,
                returned=amount(returned),
                passed=amount(passed),
                each=each,
                run=weirs[0].run,
                **about,
            )
        )
        sentences += [
            basis(chapter, weir, weir.handled, runs["site"].nunique() > 1) for weir in weirs
        ]
    paragraph(chapter, sentences, lead=True)
    if short := [weir.site for weir in runs.itertuples() if weir.returned.method == MINIMUM]:
        chapter.summarize(
            "The count of {species} at {where} is a minimum.", where=places(chapter, short), **words
        )


def write_run_dispositions(chapter: Chapter, runs: pd.DataFrame) -> None:
    """A table for each site of its runs by sex and disposition, if it divides them at all."""
    words = words_for(chapter, runs)
    for site, rows in runs.groupby("site", sort=False):
        kinds, lines = classes_in(pd.concat(list(rows["fish"]))), []
        if all(len(fates) < 2 for fates in rows["fates"]):
            continue
        for weir in rows.itertuples():
            for fate, part in [*by_disposition(weir.fish), ("Total", weir.fish)]:
                counts = {kind: number_of(part, is_of(part, kind)) for kind in kinds}
                if counts["total"]:
                    lines.append(
                        {
                            "run": capitalized(weir.run),
                            "fate": fate,
                            **counts,
                            "share": weir.fates.get(fate, ""),
                        }
                    )
            if weir.handled.value:
                lines[-1]["total"] = weir.handled
        name, about = f"runs-{slug(site)}".rstrip("-"), {"where": place(chapter, site), **words}
        fish, passed = (
            sum(each.value for each in rows[column]) for column in ("handled", "passed")
        )
        template = (
            "Of {fish} {species} counted at {where}, {passed} {were} released upstream ({table})."
        )
        chapter.say(
            template,
            fish=fish,
            passed=passed,
            were=plural(passed, "was", "were"),
            table=chapter.ref("tbl", name),
            **about,
        )
        share = "Share of catch" if rows["partial"].any() else "Share of return"
        columns = [
            ("run", "Run"),
            ("fate", "Disposition"),
            *((kind, capitalized(kind)) for kind in kinds),
            ("share", share, ".1%"),
        ]
        totals = [row for row, line in enumerate(lines) if line["fate"] == "Total"]
        chapter.table(
            name,
            lines,
            "Disposition of {species} at {where}, {years}.",
            kept(columns, lines),
            total=totals,
            **about,
        )


def write_weeks(
    chapter: Chapter, runs: pd.DataFrame, weeks: pd.DataFrame, peaks: pd.DataFrame
) -> None:
    """Each run's peak week and the weekly counts; a figure too, if there are no daily counts."""
    words = words_for(chapter, runs)
    for site, rows in weeks.groupby("site", sort=False):
        weekly = rows.astype({"count": float}).pivot_table(
            "count", ["start", "end"], "group", "sum", fill_value=0
        )
        lines = peaks[peaks["site"] == site].to_dict("records")
        each = [
            phrase(
                "the week of {peak}"
                if line["group"] == "total"
                else "the week of {peak} for the {group} run",
                **line,
            )
            for line in lines
        ]
        name, about = f"weeks-{slug(site)}".rstrip("-"), {"where": place(chapter, site), **words}
        drawn = not all(days.dated for days in runs["days"][runs["site"] == site])
        template = (
            "Counts{at} were highest in {each} ({figure}; {table})."
            if drawn
            else "Counts{at} were highest in {each} ({table})."
        )
        where = at("", site, runs["site"].nunique() > 1)
        chapter.say(
            template,
            at=where,
            each=each,
            figure=chapter.ref("fig", name),
            table=chapter.ref("tbl", name),
        )
        if drawn:
            _plot_weeks(
                chapter, name, weekly[[line["group"] for line in lines]], about | {"each": each}
            )
        sums = {"start": "Total"} | {line["group"]: line["count"] for line in lines}
        columns = [
            ("start", "From", "day"),
            ("end", "To", "day"),
            *(
                (line["group"], "Count" if line["group"] == "total" else capitalized(line["group"]))
                for line in lines
            ),
        ]
        caption = "Weekly counts of adult {species} at {where}, {years}."
        chapter.table(
            name,
            [*weekly.reset_index().to_dict("records"), sums],
            caption,
            columns,
            total=True,
            appendix=True,
            **about,
        )


def _plot_weeks(chapter: Chapter, name: str, weekly: pd.DataFrame, words: dict[str, Any]) -> None:
    caption = "Weekly counts of adult {species} at {where}, {years}."
    with chapter.figure(name, caption, "Bars of weekly counts, highest in {each}.", **words) as ax:
        first, last = (weekly.index.get_level_values(end) for end in ("start", "end"))
        for position, run in enumerate(weekly):
            below, style = weekly.iloc[:, :position].sum(axis=1), figures.series(position).bars
            ax.bar(
                first,
                weekly[run],
                (last - first).days + 1,
                below,
                align="edge",
                label=capitalized(str(run)),
                **style,
            )
        ax.set(ylim=(0, 1.05 * weekly.sum(axis=1).max()), ylabel="Fish per week")
        if list(weekly) != ["total"]:
            figures.legend(ax)
