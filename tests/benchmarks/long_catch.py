"""Time and memory to read, check and estimate a season of 50,000 and of 500,000 catch rows.

    python -m tests.benchmarks.long_catch [--xlsx]

The records are simulated. Each command runs in a process of its own, from a cold start.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from reportkit.records.grid import MAX_ROWS

DAYS, MARKS, RECAPTURES = 180, 2000, 200
SETTINGS = """format: 1
title: A simulated long season
season: 2024
simulated: true
chapters:
  - {notebook: smolt_production, species: chinook, strata: pooled}
"""


def write_report(folder, rows, xlsx):
    """Two traps checked twice a day, weekly trials, and a row for each fish."""
    rng = np.random.default_rng(rows)
    (folder / "data").mkdir(parents=True)
    (folder / "report.yaml").write_text(SETTINGS, encoding="utf-8")
    edges = pd.date_range("2024-01-08 07:00", periods=2 * DAYS + 1, freq="12h")
    checks = pd.concat(
        pd.DataFrame({"site": "Example", "trap": trap, "start": edges[:-1], "end": edges[1:]})
        for trap in ("left", "right")
    )
    checks.to_csv(folder / "data" / "trap_checks.csv", index=False)
    trials = pd.DataFrame({"released": edges[1:-14:14], "marks": MARKS, "recaptures": RECAPTURES})
    trials.assign(site="Example", species="chinook").to_csv(
        folder / "data" / "trials.csv", index=False
    )
    catch = pd.DataFrame(
        {
            "site": "Example",
            "trap": rng.choice(["left", "right"], rows),
            "time": edges[1:][rng.binomial(2 * DAYS - 1, rng.beta(4, 5, rows))],
            "species": "chinook",
            "count": 1,
            "origin": "natural",
            "life_stage": rng.choice(["fry", "parr", "smolt"], rows),
            "fork_length_mm": rng.integers(32, 110, rows),
        }
    )
    if xlsx:
        catch.to_excel(folder / "data" / "catch.xlsx", index=False, engine="xlsxwriter")
    else:
        catch.to_csv(folder / "data" / "catch.csv", index=False)
    return rows * (MARKS * len(trials) + 1) / (RECAPTURES * len(trials) + 1)


def measure(label, *arguments, status=0):
    """Print wall seconds, and the CPU seconds and peak memory of the command with its kernels."""
    began, peak, cpu = time.perf_counter(), 0, {}
    command = [sys.executable, "-m", "reportkit", *map(str, arguments)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
            cpu |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
        time.sleep(0.05)
    assert process.returncode == status, f"{label} exited with {process.returncode}"
    wall = time.perf_counter() - began
    print(f"{label:28} {wall:6.1f} s wall {sum(cpu.values()):6.1f} s CPU {peak / 1e6:6.0f} MB")
    return wall, sum(cpu.values()), peak


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--xlsx", action="store_true", help="save the catch as a workbook")
    xlsx = parser.parse_args().xlsx
    costs = []
    with tempfile.TemporaryDirectory() as scratch:
        for rows in (50_000, 500_000):
            folder = Path(scratch, str(rows))
            expected = write_report(folder, rows, xlsx)
            measure(f"check, {rows:,} rows", "check", folder)
            build = ("build", folder, "--to", "none", "--out", folder / "out")
            costs.append(measure(f"build, {rows:,} rows", *build))
            with (folder / "out" / "results.csv").open(encoding="utf-8-sig") as stream:
                (total,) = (
                    float(row["value"])
                    for row in csv.DictReader(stream)
                    if (row["group"], row["quantity"]) == ("total", "abundance")
                )
            assert np.isclose(total, expected), (total, expected)
        if not xlsx:
            path = folder / "data" / "catch.csv"
            header, body = path.read_bytes().split(b"\n", 1)
            path.write_bytes(header + b"\n" + body * (MAX_ROWS // rows + 1))
            measure(f"refusal, {MAX_ROWS + rows:,} rows", "check", folder, status=2)
    (_, short_cpu, _), (wall, cpu, peak) = costs
    print(f"Ten times the rows cost {cpu / short_cpu:.1f} times the CPU.")
    return 0 if wall < 15 and peak < 1e9 and cpu < 12 * short_cpu else 1


if __name__ == "__main__":
    sys.exit(main())
