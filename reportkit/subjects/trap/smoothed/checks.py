"""What is wrong between the smoothing settings and the tables, found before a chapter runs."""

from collections.abc import Callable, Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.subjects.trap.smoothed.settings import SmoothedSettings

Table = Callable[[str], pd.DataFrame]


def check_smoothing(
    settings: SmoothedSettings, own: Table, at_sites: Table, whole: Table
) -> Iterator[Problem]:
    """The functions give a table's rows of the chapter's fish, of its sites, and of any site."""
    options, messages = settings.smoothing, []
    if "flow" in options.covariates and whole("flow").empty:
        messages.append("Flow is a covariate, but there is no flow table. Add data/flow.csv.")
    if "position" in options.covariates and not (at_sites("trap_checks")["position"] != "").any():
        messages.append("Position is a covariate, but trap_checks gives none. Add that column.")
    if options.set_aside:
        trials, strata = whole("trials"), list(own("strata")["stratum"])
        names = [*strata, *trials["trial"], *trials["released"].dt.strftime("%Y-%m-%d")]
        known = set(map(name_key, filter(None, names)))
        messages += [
            entry.not_found()
            for entry in options.set_aside
            if entry.trial is not None and name_key(entry.trial) not in known
        ]
    return (Problem(message, column="smoothing") for message in messages)
