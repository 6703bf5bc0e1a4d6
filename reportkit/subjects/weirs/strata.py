"""Mark-recapture above a partial weir: its strata, and the site's escapement from them."""

from itertools import product
from typing import Any

import pandas as pd

from reportkit.chapter.wording import capitalized
from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.weirs.passage import shifted_limits
from reportkit.records.tables.weirs.adults import PASSED
from reportkit.subjects.common.counts import counted, with_flags
from reportkit.subjects.weirs.fish import AGES, group, is_of, number_of, of_class

_COLUMNS = ["site", "group", "kind", "fin", "marks", "examined", "recaptures", "row_id"]
# A thin stratum is a caution on the total from this share of it.
_NOTABLE = 0.1


def strata_of(marked: pd.DataFrame, second: pd.DataFrame, by_sex: bool) -> list[tuple[str, str]]:
    """The finest classes that both samples tell apart."""
    samples = [rows[rows["count"] > 0] for rows in (marked, second)]
    kinds: tuple[str, ...] = ("males", "females", "jacks")
    if not by_sex or any(set(rows["sex"]) - {"jack"} == {"unknown"} for rows in samples):
        kinds = AGES
    if any((rows["sex"] == "").any() for rows in samples):
        kinds = ("total",)
    unseen = any((rows["adipose"] == "").any() for rows in samples)
    return [
        (kind, fin) for fin, kind in product(["all"] if unseen else ["unclipped", "clipped"], kinds)
    ]


def two_samples(weir: Any, kind: str, fin: str) -> dict[str, Any]:
    marked = weir.fish[is_of(weir.fish, kind, fin) & (weir.fish["disposition"] == PASSED)]
    second = of_class(weir.resample, kind, fin)
    return {
        "marks": counted(marked),
        "examined": counted(second),
        "recaptures": counted(second[second["recaptured"]]),
        "row_id": [marked, second],
    }


def site_strata(weir: Any, by_sex: bool) -> list[tuple[str, str]]:
    return strata_of(weir.fish[weir.fish["disposition"] == PASSED], weir.resample, by_sex)


def mark_strata(sites: pd.DataFrame, by_sex: bool = True) -> pd.DataFrame:
    """Marks, fish examined and recaptures of each class at the sites with a second sample."""
    lines = [
        {"site": weir.site, "group": group(kind, fin), "kind": kind, "fin": fin}
        | two_samples(weir, kind, fin)
        for weir in sites[sites["partial"]].itertuples()
        for kind, fin in site_strata(weir, by_sex)
        if any(number_of(rows, is_of(rows, kind, fin)) for rows in (weir.fish, weir.resample))
    ]
    return pd.DataFrame(lines, columns=_COLUMNS)


def or_handled(estimate: Estimate, marks: Estimate, examined: Estimate) -> Estimate:
    """The estimate or, for a class that one sample missed, the fish that were handled."""
    if estimate.value is not None:
        return estimate
    handled = (marks.value or 0) + (examined.value or 0)
    flag = "A class was seen in one sample only; its count is a minimum." if handled else ""
    return Estimate(handled, 0, method="count", flags=(flag,), inputs=(marks, examined))


def allow_for_thin_strata(strata: pd.DataFrame) -> pd.Series:
    """Count a class that only one sample held, and put a caution on those that few marks carry."""
    estimates = list(map(or_handled, strata["escapement"], strata["marks"], strata["examined"]))
    values = pd.Series([each.value for each in estimates], strata.index, dtype=float)
    notable = values >= _NOTABLE * values.groupby(strata["site"]).transform("sum")
    for at, (stratum, large) in enumerate(zip(strata.itertuples(), notable, strict=True)):
        estimate, recaptures = estimates[at], stratum.recaptures.value
        fish = group("fish" if stratum.kind == "total" else stratum.kind, stratum.fin)
        if estimate.method == "count":
            # Few fish in one sample can still stand for many that were never seen.
            if (estimate.value or 0) >= FEW_RECAPTURES or (large and estimate.value):
                caution = (
                    f"{capitalized(fish)} were seen in only one of the two samples, so their "
                    "number is a minimum."
                )
                estimates[at] = estimate.with_caution(caution)
        elif large and not recaptures:
            estimates[at] = estimate.with_caution(
                f"There were no recaptures of {fish}, so their estimate is unreliable."
            )
        elif large and recaptures < FEW_RECAPTURES:
            estimates[at] = estimate.with_caution(
                f"There were fewer than seven recaptures of {fish}, so their estimate may be "
                "biased."
            )
    return pd.Series(estimates, strata.index, dtype=object)


def sum_of_strata(strata: pd.DataFrame) -> Estimate:
    parts = dict(zip(strata["group"], strata["escapement"], strict=True))
    if len(parts) == 1:
        return strata["escapement"].iloc[0]
    methods = {each.method for each in parts.values()} - {"count"}
    method = "stratified " + " and ".join(sorted(methods)) if methods else "count"
    return with_flags(total(parts.values(), method=method), parts)


def all_sites(
    sites: pd.DataFrame, counts: pd.DataFrame, strata: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Each site's escapement: from its count, or the sum of its mark-recapture strata."""
    lines = []
    for at, line in zip(sites.index, sites.to_dict("records"), strict=True):
        if not line["partial"]:
            line |= counts.loc[at, ["fill", "missed", "escapement"]].to_dict()
        elif strata is None:
            line["escapement"] = Estimate.not_estimable("only part of the run was caught")
        else:
            line["escapement"] = sum_of_strata(strata[strata["site"] == line["site"]])
        lines.append({"fill": None, "missed": None, **line})
    return pd.DataFrame(lines)


@by_row
def plus_removed(escapement: Estimate, removed: Estimate) -> Estimate:
    """The return: escapement plus the fish that arrived and were not passed."""
    if removed.value == 0 and not removed.variance:
        return escapement.replace(steps=(), inputs=(escapement,))
    returned = total([escapement, removed], limits=shifted_limits(escapement, removed.value or 0))
    return returned.replace(method=escapement.method)
