"""Counts, and the notes that a total takes from its parts."""

import numpy as np
import pandas as pd

from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.common.counts import counted, counted_by, with_flags

ROWS = pd.DataFrame(
    {"site": list("BABC"), "count": [3, 4, np.nan, np.nan], "row_id": [0, 1, 2, [3, 4]]}
)


def test_a_blank_is_not_zero_but_no_rows_are():
    sites = counted_by(ROWS, "site")
    assert list(sites["site"]) == ["B", "A", "C"]
    assert [each.value for each in sites["count"]] == [3, 4, None]
    assert sites["count"][0].flags == ("No count was recorded in 1 of 2 rows.",)
    assert list(sites["row_id"]) == [[0, 2], [1], [3, 4]]
    assert counted(ROWS[:0]).value == 0
    assert list(counted_by(ROWS[:0], ["site"])) == ["site", "count", "row_id"]


def test_a_total_names_the_part_with_a_note_and_has_each_caution_once():
    parts = {"A": Estimate(1).flagged("Thin."), "B": Estimate(2).with_caution("Low.")}
    both = with_flags(total(parts.values()), parts)
    assert both.flags == ("Low.", "Thin (A).")
    assert both.cautions == ("Low.",)
