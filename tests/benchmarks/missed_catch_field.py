"""Our missed catch of Chinook beside the agency's own infill, on Battle and Clear creeks.

    python -m tests.benchmarks.missed_catch_field FIELD_DATA_FOLDER

The first pair of figures is for the outages that the agency filled, and the second for all.
"""

import json
import sys
import tempfile
from pathlib import Path

import pandas as pd

from reportkit import open_chapter
from reportkit.chapter.juvenile.periods import find_outages
from reportkit.chapter.juvenile.reading import read_seasons
from reportkit.estimators.missed_catch import catch_rate
from tests.records.field_reports import battle_clear


def compare(field_data):
    settings = battle_clear(field_data) | {"chapters": [{"notebook": "chinook_life_history"}]}
    catch = settings["tables"]["catch"]
    rows = pd.read_csv(catch["file"], parse_dates=["sample_date"])
    infill = rows[rows["interp"] & (rows["common_name"] == "Chinook Salmon")]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "report.yaml").write_text(json.dumps(settings), encoding="utf-8")
        seasons = read_seasons(open_chapter(folder, "chinook_life_history"), "chinook")
    print("| Site | Outages | Filled by both | Agency | Ours | Ours, all | Agency, all |")
    for season in seasons:
        theirs = infill[infill["station_code"].map(catch["values"]["site"]) == season.site]
        outages, both, all_ours = find_outages(season, 1), [], 0
        for outage in outages:
            adjacent = outage.adjacent
            # The agency's figures are at the effort fished, so ours are not raised to a full cone.
            ours = catch_rate(adjacent["catch"], adjacent["hours"]).value * outage.hours
            all_ours += ours
            days = theirs["sample_date"].between(outage.start.ceil("D"), outage.end.ceil("D"))
            if days.any() and outage.hours > 1:
                both.append((theirs["r_catch"][days].sum(), ours))
                theirs = theirs[~days]
        agency, ours = (sum(column) for column in zip(*both or [(0, 0)], strict=True))
        cells = len(outages), len(both), agency, ours, all_ours, agency + theirs["r_catch"].sum()
        print(f"| {season.site} | " + " | ".join(f"{cell:,.0f}" for cell in cells) + " |")


if __name__ == "__main__":
    compare(Path(sys.argv[1]).resolve())
