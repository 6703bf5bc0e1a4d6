"""The parts of the methods that depend on what a season's records held."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import plural
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.trials import OTHER_YEARS
from reportkit.subjects.trap.write.phrases import at, paragraph

_MOST_IN_A_SENTENCE = 3


def write_operation(chapter: Chapter, records: TrapRecords, traps: pd.DataFrame) -> None:
    """When each trap operated and how much of the time it fished."""
    rows = rows_of(traps)
    for row in rows:
        several = sum(other.site == row.site for other in rows) > 1
        row.name = f"{row.site} (trap {row.trap})" if several else row.site
    if len(rows) == 1:
        (row,) = rows
        words = ", with {n:,.0f} {outages} averaging {mean} hours" if row.outages > 0 else ""
        if row.outages == 1:
            words = ", with one outage of {mean} hours"
        main = phrase(
            "The {row.site} trap operated from {row.start:date} to {row.end:date} and fished "
            "{row.share_fished} of the time{outages}.",
            row=row,
            outages=phrase(words, n=row.outages, outages="outages", mean=row.mean_outage),
        )
    elif len(rows) > _MOST_IN_A_SENTENCE:
        main = _operation_table(chapter, rows)
    else:
        words = "{row.share_fished} of the time from {row.start:day} to {row.end:day} at {row.name}"
        if any(row.start.year != row.end.year for row in rows):
            words = words.replace(":day", ":date")
        main = phrase("Traps fished {traps}.", traps=[phrase(words, row=row) for row in rows])
    if rows:
        hours = np.nansum([row.reduced_hours for row in rows])
        reduced = phrase("Effort was reduced for {hours:,.0f} hours.", hours=hours)
        breaks = [
            phrase("from {a:date} to {b:date}{at}", a=start, b=end, at=at(records, site.name))
            for site in records.field_sites
            for start, end in site.fishing.breaks
        ]
        closed = phrase("These figures and the estimate omit the break in trapping {b}.", b=breaks)
        chapter.say(paragraph(main, reduced if hours else None, closed if breaks else None))


def _operation_table(chapter: Chapter, rows: list[Row]) -> Phrase:
    columns = [
        ("name", "Trap"),
        ("start", "Start", "date"),
        ("end", "End", "date"),
        ("hours_fished", "Hours fished"),
        ("share_fished", "Time fished"),
        ("outages", "Outages"),
        ("mean_outage", "Mean outage (h)"),
    ]
    table = chapter.table("operation", map(vars, rows), "Trap operation.", columns)
    return phrase("We operated {n} traps ({table}).", n=len(rows), table=table)


def write_strata_methods(
    chapter: Chapter, records: TrapRecords, strata: pd.DataFrame, releases: pd.DataFrame
) -> None:
    """How the season was divided, and what was done about strata with too few trials."""
    settings, rows = chapter.settings, rows_of(strata)
    divided = {
        "g-test": phrase(
            "Trials were pooled until one differed (α = {alpha}{divided}); its release opened the "
            "next stratum.",
            alpha=settings.alpha,
            divided=", with a Bonferroni correction" if settings.bonferroni else "",
        ),
        "weekly": phrase(
            "Strata were statistical weeks beginning on {day}.", day=settings.week_starts.title()
        ),
        "pooled": phrase("All trials of the season were pooled."),
    }[settings.strata]
    least = settings.min_recaptures
    sparse = phrase("no recaptures" if least <= 1 else "fewer than {n} recaptures", n=least)
    if len(rows) == 1 and (len(rows[0].trials.trials) < 2 or OTHER_YEARS in rows[0].trials.trials):
        divided = phrase("The season was treated as one stratum.")
    entered = len(records.field_sites) < len(records.sites)
    chapter.say(
        paragraph(
            "Successive small releases were combined until ten recaptures were expected."
            if settings.strata == "g-test" and (releases["combined"] > 1).any()
            else None,
            divided if records.field_sites else None,
            "Strata and their missed catch were taken from existing summaries."
            if entered
            else None,
            phrase("Strata with {sparse} were pooled with the nearest stratum.", sparse=sparse)
            if any(row.was_pooled for row in rows)
            else None,
            "Strata without a trial were assigned the efficiency of a neighboring stratum."
            if any(row.trials.source and not row.trials.surrogate for row in rows)
            else None,
            *(_traps_together(records, site.name) for site in records.field_sites),
        )
    )


def _traps_together(records: TrapRecords, site: str) -> Phrase | None:
    fishing = records.sites[site].fishing
    if len(fishing.weights) < 2:
        return None
    if (fishing.periods["power"] > 1 - 1e-9).all():
        return phrase("The catches of the traps{at} were combined.", at=at(records, site))
    return phrase(
        "The catches of the traps{at} were combined. Because they did not all operate throughout, "
        "marks were scaled by the traps in operation, weighted by their share of the catch on days "
        "fished together ({shares}).",
        at=at(records, site),
        shares=[phrase("{w:.0%} for {t}", w=w, t=trap) for trap, w in fishing.weights.items()],
    )


def write_outage_methods(chapter: Chapter, outages: pd.DataFrame) -> None:
    """Which periods filled the outages, and how day and night were treated."""
    rows, count = rows_of(outages), chapter.settings.adjacent_periods
    scaled = next((row for row in rows if row.gap.from_other_time), None)
    ratio = None
    if scaled:
        stated = scaled.gap.factor_is_assumed or chapter.settings.daytime_rate is not None
        ratio = phrase(
            "Where the trap did not fish by {missed}, the hourly catch then was {how} {factor:.0%} "
            "of that by {fished}.",
            missed=scaled.time_of_day,
            how="assumed to be" if stated else "estimated from the rest of the season at",
            factor=scaled.factor,
            fished="night" if scaled.time_of_day == "day" else "day",
        )
    chapter.say(
        paragraph(
            phrase(
                "The rate was that of the nearest {periods} on each side of the outage.",
                periods=phrase(plural(count, "fished period", "{n} fished periods"), n=count),
            ),
            "Nights were filled from nights and days from days."
            if any(row.time_of_day and not row.gap.from_other_time for row in rows)
            else None,
            ratio,
        )
    )


def write_assumptions(
    chapter: Chapter, migration: Migration, shares: pd.DataFrame | None = None
) -> None:
    """One paragraph of the assumptions that applied."""
    strata = rows_of(migration.strata)
    chapter.say(
        paragraph(
            "We assumed that each migrant passed the trap once, that marked fish survived to the "
            "trap and were as likely to be caught as unmarked fish, and that no marks were lost or "
            "missed.",
            "Efficiency was assumed constant within a stratum."
            if chapter.settings.model == "stratified"
            else None,
            "Surrogate efficiencies were assumed to represent the fish and periods to which they "
            "were applied."
            if any(row.trials.surrogate for row in strata)
            else None,
            "Migration during outages was assumed to resemble that before and after them; high "
            "water that both stopped the trap and moved fish would bias the estimate downward."
            if any(getattr(row.missed, "value", row.missed) for row in strata)
            else None,
            "Each sample was assumed to represent the migrants of its period."
            if shares is not None and len(shares)
            else None,
        )
    )


def write_model(chapter: Chapter, fits: pd.DataFrame) -> None:
    """The smoothed model's equation, and what it was given at each site."""
    if fits.empty:
        return
    chapter.equation(
        "smoothed",
        tex=r"""\begin{aligned}
        u_t &\sim \operatorname{Poisson}(f_t \, e_t \, U_t) \\
        m_j &\sim \operatorname{Binomial}(M_j, f_j \, e_{t(j)}) \\
        \ln U_t &= s_t + a_t \\
        \operatorname{logit} e_t &= \mu + \beta x_t + b_t
        \end{aligned}""",
        alt="Catch is Poisson, with a mean of effort times efficiency times the run. Recaptures "
        "are binomial. Log run is a smooth curve plus noise. Logit efficiency is a mean, plus "
        "covariates, plus drift.",
    )
    chapter.say(
        r"""where $U_t$ is the number of migrants on day $t$, $u_t$ the catch, $e_t$ trap efficiency
        and $f$ the proportion of full effort; trial $j$ had $M_j$ marks and $m_j$ recaptures; $s_t$
        is a smooth curve, $\mu$ the mean logit efficiency and $x_t$ any covariates; and $a_t$ and
        $b_t$ are autocorrelated errors, the latter with occasional steps."""
    )
    options, inputs = chapter.settings.smoothing, list(fits["inputs"])
    measured = "one day of its week" if options.one_day_trials else "its whole stratum"
    aside = [
        phrase(
            "the {what} of {label}{at} ({why})",
            what=what,
            label=label,
            at=phrase(" at {site}" if inputs[1:] else "", site=each.own.site.name),
            why=why.rstrip(". "),
        )
        for each in inputs
        for what, label, why in [
            *(("trial", r.label, r.set_aside) for r in each.releases if r.set_aside),
            *(("catch", label, why) for label, why in each.catch_set_aside.items()),
        ]
    ]
    jumps = [each.intervals["label"][jump] for each in inputs for jump in each.data.jumps]
    covariates = [{"position": "trap position"}.get(name, name) for name in options.covariates]
    chapter.say(
        paragraph(
            phrase("Strata took the place of days, and each trial measured {m}.", m=measured)
            if any(each.unit == "stratum" for each in inputs)
            else None,
            phrase("Efficiency was allowed to vary with {c}.", c=covariates)
            if covariates
            else None,
            "Efficiency was allowed to differ around outages, which often coincide with high water."
            if "flow" not in covariates and any((each.data.fished == 0).any() for each in inputs)
            else None,
            phrase("The run could jump with the hatchery fish of {j}.", j=jumps) if jumps else None,
            phrase("We excluded {aside} from this model.", aside=aside) if aside else None,
        )
    )
