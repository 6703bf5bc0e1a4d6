"""CAMP's releases and recaptures as efficiency trials."""

import pandas as pd

from reportkit.records.camp.layout import NO, OURS, UNKNOWN
from reportkit.records.findings import Findings
from reportkit.records.names import name_key
from reportkit.records.trapping import leave_out, note, report

# A trap that fished this soon after a release could have recaptured some of it.
_SOON = pd.Timedelta(hours=36)
# Releases from one place test the same traps within a season, but perhaps not in the next.
_SAME_SEASON = pd.Timedelta(days=120)
_ENOUGH_TO_TELL = 20  # recaptures at a site


def trials_of(
    releases: pd.DataFrame, recaptures: pd.DataFrame, visits: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    """A trial for each release and each site that it tested. `recaptures` have site and time."""
    unknown = ~recaptures["releaseID"].isin(releases["releaseID"])
    for release, rows in recaptures[unknown].groupby("releaseID"):
        reason = f"Recaptures of release {release}, which is not among the releases read."
        note(findings, rows, reason)
        message = "Release {releaseID} is unknown: it is not among the releases read. Its "
        message += f"recaptures ({rows['n'].sum():,}) are left out."
        report(findings, rows.head(1), "releaseID", message, warning=True)
    releases = _usable(releases, recaptures, findings)

    timing = releases.set_index("releaseID")[["releaseTime", "testDays"]]
    recaptures = recaptures.join(timing, on="releaseID", how="inner").reset_index(drop=True)
    days = (recaptures["time"].dt.normalize() - recaptures["releaseTime"].dt.normalize()).dt.days
    message = "This recapture ({time:%Y-%m-%d}) is earlier than its release. Correct one."
    report(findings, recaptures[days < 0], "releaseID", message)
    late = (days > recaptures["testDays"]) & (recaptures["testDays"] > 0)
    recaptures = leave_out(findings, recaptures, late, "Recaptured after the trial's testDays.")

    trials = _by_site(releases, recaptures, visits, findings)
    tested = pd.MultiIndex.from_frame(trials[["releaseID", "site"]])
    elsewhere = ~pd.MultiIndex.from_frame(recaptures[["releaseID", "site"]]).isin(tested)
    note(findings, recaptures[elsewhere], "Recaptured at a site that has releases of its own.")
    shared = trials[trials["releaseID"].duplicated(keep=False)]
    message = (
        "The same releases tested {sites}, so each estimates the same run and they must not be "
        "added. For one estimate, give them one name (tables: trap_checks: values: site: ...)."
    )
    sites = " and ".join(sorted(set(shared["site"])))
    report(findings, shared.head(1).assign(sites=sites), "releaseID", message, warning=True)
    counts = recaptures.groupby(["releaseID", "site"])["n"].sum().reindex(tested, fill_value=0)
    # The run of the marked fish is not kept, since campR applies a trial to every run.
    for name in ("markedLifeStage", "markedFishOrigin"):
        trials[name] = trials[name].mask(trials[name].isin((*UNKNOWN, "juvenile")), "")
    trials = trials.drop(columns="siteName").rename(columns=OURS)
    trials = trials.assign(trial=trials["releaseID"], recaptures=counts.to_numpy())
    return _of_traps_that_recapture(trials, recaptures[~elsewhere], visits, findings)


def _of_traps_that_recapture(
    trials: pd.DataFrame, recaptures: pd.DataFrame, visits: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    """Trials say nothing of a trap that fished through them all and has no recapture on record."""
    parts = []
    for site, own in trials.assign(trap="").groupby("site", sort=False):
        seen, times = recaptures[recaptures["site"] == site], own["released"]
        during = visits["visitTime"].between(times.min(), times.max() + _SOON)
        traps = set(visits["subSiteName"][during & (visits["siteName"] == site)])
        silent = traps - set(seen["trap"][seen["n"] > 0])
        if silent and seen["n"].sum() >= _ENOUGH_TO_TELL:
            message = (
                "None of the season's recaptures was at {silent}, so the trials are taken to "
                "measure the site's other traps alone. If it had any, add them."
            )
            rows = own.head(1).assign(silent=" or ".join(sorted(silent)))
            report(findings, rows, "releaseID", message, warning=True)
            counts = seen.groupby(["trap", "releaseID"])["n"].sum()
            parts += [
                own.assign(trap=trap, recaptures=own["releaseID"].map(counts[trap]).fillna(0))
                for trap in sorted(set(seen["trap"]) - silent)
            ]
        else:
            parts.append(own)
    return pd.concat(parts).sort_index(kind="stable") if parts else trials


def _usable(releases: pd.DataFrame, recaptures: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    unwanted = releases["includeInAnalysis"].isin(NO)
    releases = leave_out(findings, releases, unwanted, "CAMP does not include it in analysis.")
    purpose = releases["releasePurpose"].str.removesuffix(".0")
    other = ~(purpose.isin((*UNKNOWN, "1")) | purpose.str.contains("efficiency"))
    releases = leave_out(findings, releases, other, "Its purpose was not an efficiency trial.")
    blank = releases["nReleased"].isna() | releases["releaseTime"].isna()
    blank |= releases["commonName"].isin(UNKNOWN)
    releases = leave_out(findings, releases, blank, "No species, number or time of release.")

    # Nothing could tell the recaptures of two such releases apart.
    seen = releases["releaseID"].isin(recaptures["releaseID"])
    alike = [releases[name] for name in ("commonName", "nReleased", "appliedMarkColor")]
    place = releases["releaseSite"].mask(releases["releaseSite"].str.lower().isin(UNKNOWN))
    alike.append(releases["releaseTime"].dt.normalize())
    twin = releases["releaseID"].where(seen).groupby(alike).transform("first")
    twin_place = twin.map(place.set_axis(releases["releaseID"]))
    repeated = ~seen & twin.notna() & (place.isna() | twin_place.isna() | (place == twin_place))
    message = (
        "Release {releaseID} has the day, number and mark of release {twin}, and no recaptures. "
        "It is left out as a repeat. If it was another release, correct its mark or its site."
    )
    report(findings, releases.assign(twin=twin)[repeated], "releaseID", message, warning=True)
    return leave_out(findings, releases, repeated, "A release that was entered twice.")


def _by_site(
    releases: pd.DataFrame, recaptures: pd.DataFrame, visits: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    """Each release at its own site, and at any that recaptures its fish and has no release."""
    sites = {name_key(site): site for site in visits["siteName"]}
    only = next(iter(sites.values())) if len(sites) == 1 else None
    named = releases["siteName"].map(name_key).map(sites).astype(object)
    home = named.fillna(pd.Series(only, releases.index, dtype=object))
    home = home.fillna(releases["releaseSite"].map(name_key).map(sites))
    place = releases["releaseSite"].mask(
        releases["releaseSite"].str.lower().isin(UNKNOWN), releases["releaseID"]
    )
    recaptures = recaptures.assign(
        place=recaptures["releaseID"].map(place.set_axis(releases["releaseID"]))
    )
    for by, keys in (("releaseID", releases["releaseID"]), ("place", place)):
        most = recaptures.groupby([by, "site"], as_index=False)["n"].sum().sort_values("n")
        home = home.fillna(keys.map(most.groupby(by)["site"].last()))
    home = home.fillna(releases["sourceOfFishSite"].map(name_key).map(sites))
    message = "Nothing shows which site's trap this release tested. Add a siteName column."
    report(findings, releases[home.isna()], "releaseSite", message)
    findings.stop_on_errors()

    trials = [releases.assign(site=home.astype("str"))]
    for (site, where), seen in recaptures.groupby(["site", "place"]):
        checked = visits["visitTime"][visits["siteName"] == site]
        for at in releases.index[(place == where) & (home != site) & named.isna()]:
            time = releases["releaseTime"][at]
            near = (releases["releaseTime"] - time).abs() < _SAME_SEASON
            if (near & (home == site) & (place != where) & (place != releases["releaseID"])).any():
                continue
            own = (seen["releaseID"] == releases["releaseID"][at]).any()
            paired = ((seen["time"] - time).abs() < _SAME_SEASON).any()
            if own or (paired and checked.between(time, time + _SOON).any()):
                trials.append(releases.loc[[at]].assign(site=site))
    return pd.concat(trials).sort_index(kind="stable").reset_index(drop=True)
