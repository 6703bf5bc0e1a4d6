"""The baseline, the genotyped fish, and the effect of misassignment on counts."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.subjects.genetics.baseline import Baseline
from reportkit.subjects.genetics.sampled import OUTSIDE, UNDATED
from reportkit.subjects.genetics.screening import DUPLICATE, FEW_LOCI, NO_FIT
from reportkit.subjects.trap.frames import rows_of
from reportkit.subjects.trap.groups import shares_by_site
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.write.phrases import LONGEST_IN_TEXT, at, known, paragraph, site_table

# A page has room for this many columns of assigned stocks.
_MOST_COLUMNS = 8
# A correction of this size belongs in the summary.
_LARGE_CHANGE = 0.1
_EXCLUDED = {
    FEW_LOCI: "{n} with too few loci",
    NO_FIT: "{n} that fit no stock in the baseline and may have been of another species",
    DUPLICATE: "{n} that duplicated another sample",
    OUTSIDE: "{n} sampled outside the trapping season",
    UNDATED: "{n} with no sampling date",
}


def write_screening(chapter: Chapter, baseline: Baseline) -> None:
    """The thresholds by which fish were excluded and assigned, for the methods."""
    if baseline.alleles:
        chapter.say(
            "We required genotypes at {share:.0%} or more of the {loci} loci, and tallied a fish "
            "as assigned if its probability was at least {least}.",
            share=chapter.settings.least_loci,
            loci=len(baseline.loci),
            least=chapter.settings.assignment_threshold,
        )


def write_baseline(chapter: Chapter, baseline: Baseline, accuracy: pd.DataFrame) -> None:
    """The baseline's size, and its table of true against assigned stock."""
    if not baseline.alleles:
        return
    stocks, collections = baseline.stocks, baseline.collections
    opening = phrase(
        "The baseline held {what}{fish:,} fish from {collections} collections of {stocks} stocks, "
        "genotyped at {loci} {word}.",
        what="" if len(accuracy) else "the allele counts of ",
        fish=collections["fish"].sum(),
        collections=len(collections),
        stocks=len(stocks),
        loci=len(baseline.loci),
        word=plural(len(baseline.loci), "locus", "loci"),
    )
    if not len(accuracy):
        calibration = "Likelihoods were calibrated on genotypes drawn at random from those counts."
        chapter.say(paragraph(opening, calibration))
        return
    *rows, total = accuracy.to_dict("records")
    worst = min(rows, key=lambda row: row["rate"].value)
    found = phrase(
        "In leave-one-out tests, {correct} of {fish} fish ({rate}) were assigned to their own "
        "stock{lowest} (@tbl:self-assignment).",
        lowest=phrase("; accuracy was lowest for the {group} stock, at {rate}", **worst)
        if worst["rate"].value < total["rate"].value
        else "",
        **total,
    )
    chapter.say(paragraph(opening, found))
    real = baseline.known[~baseline.known["simulated"]]
    counts = pd.crosstab(real["stock"], real["assigned"]).reindex(columns=stocks, fill_value=0)
    for row in rows:
        own = counts.loc[row["group"]]
        wrong = own.drop(row["group"]).sort_values(ascending=False, kind="stable").head(3)
        row |= {("as", stock): n for stock, n in own.items()}
        row["errors"] = ", ".join(f"{stock} ({n})" for stock, n in wrong.items() if n)
    total |= {("as", stock): n for stock, n in counts.sum().items()}
    assigned = [(("as", stock), f"Assigned {stock}", ",.0f") for stock in stocks]
    if len(stocks) > _MOST_COLUMNS:
        assigned = [("correct", "Assigned correctly"), ("errors", "Most often assigned instead")]  # type: ignore[list-item]
    chapter.table(
        "self-assignment",
        [row | {"group": capitalized(row["group"])} for row in (*rows, total)],
        "Leave-one-out assignment of the baseline fish, by true stock.",
        [("group", "True stock"), ("fish", "Fish"), *assigned, ("rate", "Correct")],
        total=True,
        appendix=len(rows) > LONGEST_IN_TEXT,
    )


def write_genotyped(chapter: Chapter, records: TrapRecords, fish: pd.DataFrame) -> None:
    """How many fish were genotyped, with a list of those excluded and a file of every one."""
    if not len(fish):
        return
    columns = ["site", "date", "indiv", "loci", "assigned", "probability", "fit", "excluded"]
    listed = fish.assign(assigned=fish["assigned"].where(fish["excluded"] == "", ""))
    listed["probability"] = fish["probability"].where(fish["excluded"] == "")
    chapter.export(f"{chapter.id}_assignments", listed[columns])
    excluded = fish[fish["excluded"] != ""]
    counts = excluded["excluded"].value_counts()
    chapter.say(
        "Of {n:,} fish genotyped, we excluded {parts} (@tbl:excluded; @tbl:account-genotypes)."
        if len(excluded)
        else "Of {n:,} fish genotyped, none was excluded (@tbl:account-genotypes).",
        n=len(fish),
        parts=[phrase(words, n=counts[why]) for why, words in _EXCLUDED.items() if why in counts],
    )
    if len(excluded):
        excluded = excluded.assign(excluded=excluded["excluded"].map(capitalized))
        site_table(
            chapter,
            records,
            "excluded",
            {site: own.to_dict("records") for site, own in excluded.groupby("site")},
            "Genotyped fish that were excluded. Fit is the z-score of the log-likelihood.",
            [
                ("indiv", "Fish"),
                ("date", "Date", "day"),
                ("loci", "Loci", ",.0f"),
                ("fit", "Fit", ".1f"),
                ("excluded", "Reason"),
            ],
            appendix=True,
        )


def write_counting_compared(
    chapter: Chapter, migration: Migration, fish: pd.DataFrame, mixture: pd.DataFrame
) -> None:
    """The rarest stock's share of the run by the mixture model, and by counting best guesses."""
    sentences = []
    for name, site in shares_by_site(migration, mixture).items():
        migrants, weeks = site.migrants, site.own.site.weeks
        if not (run := sum(migrants.values())):
            continue
        shares = {
            stock: sum(n * site.cells[at, stock].share.value for at, n in migrants.items()) / run
            for stock in site.groups
        }
        own = fish[(fish["site"] == name) & (fish["excluded"] == "")]
        rare = min(sorted(set(own["assigned"])), key=shares.__getitem__)
        guessed = (own["assigned"] == rare).groupby(own["period"]).mean()
        sentences.append(
            phrase(
                "By the mixture model, {fish} were {share:.1%} of the stratified total{at}; "
                "counting each fish as its most likely stock would have given {counted:.1%}.",
                fish=migration.records.name_of(rare),
                at=at(migration.records, name),
                share=shares[rare],
                counted=sum(n * guessed[weeks[at].name] for at, n in migrants.items()) / run,
            )
        )
    chapter.say(paragraph(*sentences))


def write_corrected(chapter: Chapter, records: TrapRecords, corrected: pd.DataFrame) -> None:
    """The counts corrected for misassignment, and how far the rarest stock moved."""
    by_site = {site: rows_of(own) for site, own in corrected.groupby("site", sort=False)}
    sentences = []
    for site, rows in by_site.items():
        seen = [row for row in rows if row.assigned.value and known(row.corrected)]
        if not seen:
            continue
        rare = min(seen, key=lambda row: row.assigned.value)
        words = {**vars(rare), "fish": records.name_of(rare.group), "at": at(records, site)}
        words |= {"verb": "raised" if rare.change > 0 else "lowered", "by": abs(rare.change)}
        words["by"] = phrase("{by:.0%}" if words["by"] >= 0.005 else "less than 1%", **words)
        moved = "Correcting for misassignment {verb} the estimate of {fish}{at} by {by}"
        sentences.append(phrase(moved + ", from {assigned} to {corrected:full}.", **words))
        if abs(rare.change) >= _LARGE_CHANGE:
            chapter.summarize(moved + ", to {corrected}.", **words)
    if not sentences:
        return
    adopted = "The uncorrected estimates were adopted; @tbl:corrected gives both."
    chapter.say(paragraph(*sentences, adopted))
    site_table(
        chapter,
        records,
        "corrected",
        {
            s: [vars(r) | {"group": capitalized(r.group)} for r in rows]
            for s, rows in by_site.items()
        },
        "Abundance of {fish} by stock, as assigned and as corrected for misassignment.",
        [
            ("group", "Stock"),
            ("accuracy", "Accuracy", ".1%"),
            ("assigned", "As assigned"),
            ("corrected", "Corrected"),
            ("corrected", "95% CI, corrected", "ci"),
            ("change", "Change", "+.1%"),
        ],
    )
