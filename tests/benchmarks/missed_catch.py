"""Our missed catch of Chinook beside the agency's own, at Battle and Clear creeks in 2024.

    python -m tests.benchmarks.missed_catch FIELD_DATA_FOLDER

The agency's infill is on the scale of the fish counted, so half cones are not expanded here.
"""

import json
import sys
import tempfile
from pathlib import Path

import pandas as pd

from reportkit.chapter.hosts import calculate, results_in
from tests.records.field_reports import battle_clear


def main(field_data):
    settings = battle_clear(field_data)
    del settings["tables"]["trap_checks"]["columns"]["effort"]
    catch = settings["tables"]["catch"]
    rows = pd.read_csv(catch["file"]).query("common_name == 'Chinook Salmon' and interp")
    theirs = rows.groupby(rows["station_code"].map(catch["values"]["site"]))["r_catch"].sum()
    settings["chapters"] = [{"notebook": "smolt_production", "species": "chinook"}]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "report.yaml").write_text(json.dumps(settings), encoding="utf-8")
        results = results_in(calculate(Path(folder), "smolt_production", {}))
    for result in results:
        if (result["group"], result["quantity"]) == ("total", "missed_catch"):
            site, ours, se = result["site"], result["value"], result["se"]
            print(f"{site}: {ours:,.0f} (SE {se:,.0f}); agency {theirs[site]:,.0f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
