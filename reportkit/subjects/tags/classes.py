"""A mark-recapture study by class: its counts and its matrices."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join
from reportkit.estimators.evidence import allocate
from reportkit.estimators.tags.limits import number_of
from reportkit.estimators.tags.strata import Matrix, equal_proportions
from reportkit.subjects.common.counts import by_site
from reportkit.subjects.tags.samples import COUNTS, SEEN_BEFORE, strata_in_order

ALL = "total"


def class_table(chapter: Chapter, samples: pd.DataFrame, by_class: bool = True) -> pd.DataFrame:
    """A row for each site and class: its marks, fish examined, recaptures and `matrix` of strata.

    Fish of unknown class are shared out as those of known class were, in each of the three counts.
    """
    lines = []
    for site, rows in by_site(chapter, samples[samples["left_out"] == ""]).items():
        rows = rows.assign(unmarked=rows["examined"] - rows["recaptures"])
        names = sorted(set(rows["group"]) - {""}) if by_class else []
        if names and not all(
            _classified(rows, column) for column in ("marks", "unmarked", "recaptures")
        ):
            message = (
                f"At {site}, one of the samples has no fish of known class. Set by_class: false."
            )
            chapter.refuse_setting("by_class", message)
        _check_classes_match(chapter, rows, names)
        # A study of females alone must not be reported as one of the whole run.
        only = rows["group"].iloc[0] if rows["group"].nunique() == 1 else ""
        only = "" if only in (ALL, "all") else only
        for name in names if len(names) > 1 else [ALL]:
            own = rows if name == ALL else rows[rows["group"].isin([name, ""])]
            counts, relative_variance = (own, 0.0) if name == ALL else _allocated(rows, name)
            marks, recaptures, unmarked = (
                counts[c].sum() for c in ("marks", "recaptures", "unmarked")
            )
            if recaptures > marks:
                message = (
                    f"Recaptures add to {recaptures:g}, more than the {marks:g} fish marked. "
                    "Correct a count or a class."
                )
                chapter.refuse(
                    own[own["recaptures"] > 0].nlargest(3, "recaptures"), "count", message
                )
            assigned = counts[counts["group"] == ""][["marks", "unmarked"]].to_numpy().sum()
            lines.append(
                {
                    "site": site,
                    "group": name,
                    "marks": marks,
                    "examined": unmarked + recaptures,
                    "recaptures": recaptures,
                }
                | {
                    "unclassified": 0 if name == ALL else assigned,
                    "relative_variance": relative_variance,
                }
                | {"double_tagged": counts["double_tagged"].sum(), "matrix": _matrix(counts)}
                | {"only_class": only, "row_id": list(own["row_id"])}
            )
    return pd.DataFrame(lines)


def _check_classes_match(chapter: Chapter, rows: pd.DataFrame, names: list[str]) -> None:
    """A large class in one sample alone is most likely another spelling of one in the other."""
    for name in names:
        own = rows[rows["group"] == name]
        for has, lacks in (("marks", "examined"), ("examined", "marks")):
            if not own[lacks].sum() and own[has].sum() > rows[has].sum() / 4 and len(names) > 1:
                message = (
                    f"'{name}' is a large class in only one of the two samples. Name the classes "
                    f"alike in both ({join(names, 'or')}), or set by_class: false."
                )
                chapter.refuse(own.head(1), "group", message)


def _classified(rows: pd.DataFrame, column: str) -> bool:
    return bool(rows[column][rows["group"] != ""].sum() or not rows[column].sum())


def _allocated(rows: pd.DataFrame, name: str) -> tuple[pd.DataFrame, float]:
    """The class's rows with its part of the unknown fish, and the squared CV that this adds."""
    unknown, mine = rows["group"] == "", rows["group"] == name
    own, errors = rows[mine | unknown].copy(), {}
    for column in ("marks", "unmarked", "recaptures"):
        spare, known = rows[column][unknown].sum(), rows[column][~unknown].sum()
        part = allocate(spare, rows[column][mine].sum(), known)
        scaled = [column, "double_tagged"] if column == "marks" else [column]
        own.loc[own["group"] == "", scaled] *= number_of(part) / spare if spare else 0
        errors[column] = (part.variance or 0) / (own[column].sum() + 1) ** 2
    return own, sum(errors.values())


def _matrix(rows: pd.DataFrame) -> Matrix:
    """Recaptures whose release is not known are spread as the others of their column were."""
    releases, recoveries = (strata_in_order(rows, side) or [""] for side in ("release", "recovery"))
    down = (
        rows["release"].map({name: at for at, name in enumerate(releases)}).fillna(-1).to_numpy(int)
    )
    across = (
        rows["recovery"]
        .map({name: at for at, name in enumerate(recoveries)})
        .fillna(-1)
        .to_numpy(int)
    )
    marks, unmarked = np.zeros(len(releases)), np.zeros(len(recoveries))
    cells = np.zeros((len(releases) + 1, len(recoveries)))
    np.add.at(marks, down, rows["marks"].to_numpy())
    np.add.at(unmarked, across, rows["unmarked"].to_numpy())
    np.add.at(cells, (down, across), rows["recaptures"].to_numpy())
    known, unknown = cells[:-1], cells[-1]
    if known.sum() < unknown.sum() or not known.any():
        # Too few releases are known for the strata to mean anything.
        releases, marks, known = [""], marks.sum(keepdims=True), cells.sum(axis=0, keepdims=True)
    else:
        pattern = np.where(known.any(axis=0), known, known.sum(axis=1, keepdims=True))
        known = known + unknown * pattern / pattern.sum(axis=0)
    used_rows, used_columns = (marks > 0) | (len(marks) == 1), unmarked + known.sum(axis=0) > 0
    return Matrix(
        marks[used_rows],
        known[used_rows][:, used_columns],
        unmarked[used_columns],
        tuple((name,) for name, used in zip(releases, used_rows, strict=True) if used),
        tuple((name,) for name, used in zip(recoveries, used_columns, strict=True) if used),
    )


def fish_of(row: dict[Any, Any], classes: pd.DataFrame) -> str:
    """Such as "female fish at Mill Creek"; the site only where there are several."""
    fish = "fish" if row["group"] == ALL else f"{row['group']} fish"
    return f"{fish} at {row['site']}" if classes["site"].nunique() > 1 else fish


def class_tests(samples: pd.DataFrame) -> pd.DataFrame:
    """For each site with several classes, the P-values of equal recovery and equal marking."""
    known = samples[(samples["group"] != "") & (samples["left_out"] == "")]
    sums = known.groupby(["site", "group"])[COUNTS].sum()
    lines = [
        (
            site,
            equal_proportions(list(rows["recaptures"]), list(rows["marks"])),
            equal_proportions(list(rows["recaptures"]), list(rows["examined"])),
        )
        for site, rows in sums.groupby("site")
        if len(rows) > 1
    ]
    return pd.DataFrame(lines, columns=["site", "equal_recovery", "equal_marking"])


def record_samples(chapter: Chapter, samples: pd.DataFrame, classes: pd.DataFrame) -> None:
    """Record each class's three counts, and reconcile them with the records."""
    chapter.record_columns(classes.copy(), *COUNTS)
    used = classes.set_index("site")
    chapter.reconcile("fish marked", samples, used=used["marks"], column="marks")
    left_out = {SEEN_BEFORE: samples[samples["left_out"] == SEEN_BEFORE]}
    chapter.reconcile(
        "fish examined", samples, used=used["examined"], left_out=left_out, column="examined"
    )
