"""Twenty simulated trap seasons against one: python -m tests.benchmarks.many_seasons"""

import compileall
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from reportkit.resources import PACKAGE
from tests.benchmarks.build_speed import timed
from tests.build.reports import COMMAND
from tests.simulate.trap_records import simulate_season

LAST, REPEATS = 2024, 5


def write_seasons(folder, count, model):
    rng, seasons = np.random.default_rng(16), []
    for back in range(count):
        tables = simulate_season(rng, run=int(rng.lognormal(12, 0.5)))
        for table in tables.values():
            for column in table.select_dtypes("datetime"):
                table[column] -= pd.DateOffset(years=back)
        seasons.append(tables)
    (folder / "data").mkdir(parents=True)
    for name in seasons[0]:
        rows = pd.concat(season[name] for season in reversed(seasons))
        rows.to_csv(folder / "data" / f"{name}.csv", index=False)
    settings = {"title": "Simulated", "simulated": True, "season": LAST}
    settings["first_season"] = LAST - count + 1
    settings["chapters"] = [{"notebook": "smolt_production", "species": "coho", "model": model}]
    (folder / "report.yaml").write_text(json.dumps(settings, indent=1), encoding="utf-8")
    return folder


def correct(folder):
    """One count in the middle of the records: of an old season, where there is one."""
    catch = pd.read_csv(folder / "data" / "catch.csv")
    catch.loc[len(catch) // 2 + 10, "count"] += 1
    catch.to_csv(folder / "data" / "catch.csv", index=False)


def measure(scratch, model):
    """For one season and for twenty: seconds cold, seconds for a correction, and megabytes."""
    folders = [write_seasons(scratch / f"{model}{count}", count, model) for count in (1, 20)]

    def turn(folder):
        out = scratch / "out"
        build = [*COMMAND, "build", folder, "--out", out, "--to", "html,pdf"]
        shutil.rmtree(out, ignore_errors=True)
        cold, memory = timed(*build, watch=True)
        correct(folder)
        return cold, timed(*build)[0], memory

    # In turn, because a shared machine's speed drifts.
    return np.median([[turn(folder) for folder in folders] for _ in range(REPEATS)], axis=0)


if __name__ == "__main__":
    compileall.compile_dir(PACKAGE, quiet=2)
    with tempfile.TemporaryDirectory() as temporary:
        for model in ("stratified", "smoothed"):
            one, many = measure(Path(temporary), model)
            for name, a, b in zip(
                ("cold, s", "correction, s", "memory, MB"), one, many, strict=True
            ):
                print(f"{model:10} {name:13} one {a:6.1f}; twenty {b:6.1f}; {b / a:.2f} times")
