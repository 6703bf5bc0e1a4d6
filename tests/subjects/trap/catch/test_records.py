"""Whole chapters from records in other programs' forms."""

import json

import pytest

CAMP = {"source": {"format": "camp"}}


@pytest.fixture
def totals(tmp_path, run_report):
    def run(files, top=None, **settings):
        (tmp_path / "data").mkdir()
        for name, lines in files.items():
            (tmp_path / "data" / f"{name}.csv").write_text("\n".join(lines))
        chapter = {"notebook": "smolt_production", "species": "chinook", **settings}
        report = {"title": "T", "season": 2024, **(top or {}), "chapters": [chapter]}
        (tmp_path / "report.yaml").write_text(json.dumps(report))
        results = run_report(tmp_path).results.values()
        return [
            r["value"] for r in results if (r["group"], r["quantity"]) == ("total", "abundance")
        ]

    return run


def test_a_camp_export_with_all_its_habits(totals):
    """Each site expands its spring catch by the one trial: 200 x 200/40 and 50 x 200/10."""
    visits = ["trapVisitID,siteName,visitTime,visitType,includeCatch"]
    for first, site in ((10, "RST"), (20, "Canal")):
        visits += [f"{first},{site},2024-03-01 09:00,Start trap & begin trapping,Yes"]
        visits += [f"{first + d},{site},2024-03-0{d} 09:00,Continue trapping,Yes" for d in (2, 3)]
    visits += ["19,RST,2024-03-03 08:59:57,Continue trapping,No"]
    files = {
        "visit": visits,
        "catch": [
            "trapVisitID,commonName,atCaptureRun,finalRun,n",
            *("12,Chinook salmon,Spring,,98", "12,Chinook salmon,Fall,Spring,2"),
            *("13,Chinook salmon,Spring,,100", "13,Chinook salmon,Spring,Fall,7"),
            "22,Chinook salmon,Spring,,50",
        ],
        "release": [
            "releaseID,commonName,nReleased,releaseTime,includeAnalysis,releasePurpose",
            "1,Chinook salmon,199,2024-03-02 12:00,Yes,Trap capture efficiency test",
            "2,Chinook salmon,200,2024-03-02 13:00,No,Trap capture efficiency test",
            "3,Chinook salmon,900,2024-03-02 14:00,Yes,Other",
        ],
        "recapture": ["trapVisitID,releaseID,n", "13,1,39", "23,1,9", "13,2,1"],
    }
    assert totals(files, CAMP, run="spring") == pytest.approx([1000, 1000])


TRIAL = ["site,species,released,marks,recaptures", "A,chinook,2024-03-01 20:00,199,39"]


def test_fish_stamped_after_a_check_take_that_period_s_effort(totals):
    log = ["site,end,effort", *(f"A,2024-03-0{d} 09:00,{e}" for d, e in ((2, 1), (3, 1), (4, 0.5)))]
    catch = [f"A,2024-03-0{day} 09:10,chinook,{n}" for day, n in ((2, 100), (3, 400), (4, 50))]
    files = {"trap_checks": log, "catch": ["site,time,species,count", *catch], "trials": TRIAL}
    assert totals(files) == pytest.approx([(100 + 400 + 2 * 50) * 5])


def test_a_log_of_dates_has_its_pulled_day_filled(totals):
    log = ["site,date,fished", "A,2024-03-02,yes", "A,2024-03-03,no", "A,2024-03-04,yes"]
    catch = ["site,date,species,count", "A,2024-03-02,chinook,100", "A,2024-03-04,chinook,100"]
    assert totals({"trap_checks": log, "catch": catch, "trials": TRIAL}) == pytest.approx([1500])


def test_a_ptagis_export_alone_gives_an_estimate(totals):
    events = [f"T{n + 1},Mark,A,Chinook,2024-03-0{2 + n // 10}" for n in range(20)]
    events += [
        f"T{n + 1},Recapture,A,Chinook,2024-03-0{3 + n // 10}" for n in (0, 1, 2, 10, 11, 12)
    ]
    files = {"tags": ["Tag Code,Event Type Name,Event Site Code,Species Name,Event Date", *events]}
    found = totals(files, {"source": {"format": "ptagis"}}, strata="pooled")
    assert found == pytest.approx([20 * 21 / 7])
