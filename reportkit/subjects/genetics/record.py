"""The ids and labels of the results on the baseline, the samples and the corrected counts."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.subjects.trap.reading import TrapRecords


def self_assignment(known: pd.DataFrame) -> pd.DataFrame:
    """For each stock and in total, the baseline's `fish`, and those `correct`ly `assigned`."""
    real = known[~known["simulated"].astype(bool)]
    rows = [
        (stock, len(own), int((own["assigned"] == own["stock"]).sum()), own["row_id"].to_numpy(int))
        for stock, own in [*real.groupby("stock"), ("total", real)]
        if len(own)
    ]
    return pd.DataFrame(rows, columns=["group", "fish", "correct", "row_id"])


def record_self_assignment(chapter: Chapter, records: TrapRecords, accuracy: pd.DataFrame) -> None:
    """Each stock's baseline fish, and the number and proportion assigned back to it."""
    which = accuracy["group"].map(lambda stock: "" if stock == "total" else f", {stock}")
    for column, quantity, label, unit in (
        ("fish", "baseline_fish", "Fish in the baseline", "fish"),
        ("correct", "self_assigned", "Baseline fish assigned to their own stock", "fish"),
        ("rate", "self_assignment", "Self-assignment of the baseline", "proportion"),
    ):
        about = {"species": records.species, "unit": unit, "label": label + which.astype(str)}
        chapter.record_columns(accuracy, column, quantity=quantity, **about)


def reconcile_genotypes(chapter: Chapter, fish: pd.DataFrame, mixture: pd.DataFrame) -> None:
    """Check, and print, that each genotyped fish is in the mixture or excluded for a reason."""
    if len(fish):
        left_out = dict(iter(fish[fish["excluded"] != ""].groupby("excluded")))
        used = mixture.set_index("site")["count"].astype(float).groupby(level=0).sum().round(6)
        caption = phrase("Reconciliation of the genotyped fish.")
        chapter.reconcile("genotypes", fish, used=used, left_out=left_out, caption=caption)


def record_corrected(chapter: Chapter, records: TrapRecords, corrected: pd.DataFrame) -> None:
    """Each stock's `corrected` abundance, and its `change` from the count of assignments."""
    names = corrected["group"].map(records.name_of).astype(str)
    about = {"species": records.species}
    label = "Abundance of " + names + ", corrected for misassignment"
    chapter.record_columns(
        corrected, "corrected", quantity="corrected_abundance", label=label, **about
    )
    corrected["change"] = [
        row.corrected.value / row.assigned.value - 1
        if row.assigned.value and row.corrected.value is not None
        else None
        for row in corrected.itertuples()
    ]
