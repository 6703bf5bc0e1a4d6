"""Twenty simulated trap seasons against one: python -m tests.benchmarks.many_seasons"""

import compileall
import json
import shutil
import statistics
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from reportkit.resources import PACKAGE
from tests.benchmarks.build_speed import timed
from tests.build.reports import COMMAND
from tests.simulate.trap_records import simulate_season

LAST, REPEATS = 2024, 3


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


def measure(scratch, count, model):
    folder, out = write_seasons(scratch / f"{model}{count}", count, model), scratch / "out"
    build = [*COMMAND, "build", folder, "--out", out, "--to", "html,pdf"]

    def median(prepare):
        return statistics.median((prepare(), timed(*build)[0])[1] for _ in range(REPEATS))

    shutil.rmtree(out, ignore_errors=True)
    _, memory = timed(*build, watch=True)
    return median(lambda: shutil.rmtree(out)), median(lambda: correct(folder)), memory


if __name__ == "__main__":
    compileall.compile_dir(PACKAGE, quiet=2)
    with tempfile.TemporaryDirectory() as temporary:
        for model in ("stratified", "smoothed"):
            one, many = (measure(Path(temporary), count, model) for count in (1, 20))
            for name, a, b in zip(
                ("cold, s", "correction, s", "memory, MB"), one, many, strict=True
            ):
                print(f"{model:10} {name:13} one {a:6.1f}; twenty {b:6.1f}; {b / a:.2f} times")
