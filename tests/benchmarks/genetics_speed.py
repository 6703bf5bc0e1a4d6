"""What genotypes add to a build: python -m tests.benchmarks.genetics_speed

A baseline of 7,000 fish from 70 collections of 10 stocks at 100 SNPs, and 2,000 sampled fish,
against the same report from counts. Memory is the peak of all the processes of the build.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from tests.simulate.genotypes import allele_frequencies, draw_baseline, draw_fish, locus_columns

SETTINGS = "title: Speed\nseason: 2024\nchapters: [{notebook: chum_genetics}]\n"


def tables():
    random, weeks = np.random.default_rng(1), pd.date_range("2024-02-05", periods=20, freq="7D")
    stocks = allele_frequencies(random, 10, 100, 2, 0.03)
    frequencies = random.gamma(np.repeat(stocks, 7, axis=0) * 300) + 1e-9
    frequencies /= frequencies.sum(axis=2, keepdims=True)
    known, collection, _ = draw_baseline(random, frequencies, 100, missing=0.02)
    baseline = {"repunit": collection // 7, "collection": collection, "indiv": range(7000)}
    about, source = {"site": "Simulated", "species": "chum"}, random.integers(0, 70, 2000)
    fish = pd.DataFrame(about | {"date": weeks.repeat(100), "indiv": range(2000)})
    strata = about | {"stratum": range(1, 21), "start": weeks, "end": weeks + pd.Timedelta(days=6)}
    strata = pd.DataFrame(strata | {"catch": 1000, "marks": 200, "recaptures": 20})
    counts = {"genetics": fish.assign(stock=source // 7).rename(columns={"indiv": "fish"})}
    genotypes = {
        "baseline": pd.DataFrame(baseline).join(locus_columns(known, 2)),
        "genotypes": fish.join(locus_columns(draw_fish(random, frequencies, source, 0.02), 2)),
    }
    return counts | {"strata": strata}, genotypes | {"strata": strata}


def build(files):
    """Seconds and megabytes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "data").mkdir()
        (folder / "report.yaml").write_text(SETTINGS, encoding="utf-8")
        for table, rows in files.items():
            rows.to_csv(folder / "data" / f"{table}.csv", index=False)
        start, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "reportkit", "build", name, "--out", folder / "out"]
        process = psutil.Popen([*command, "--to", "html"], stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)
        if process.returncode:
            sys.exit("The build failed.")
        return np.array([time.perf_counter() - start, peak / 1e6])


if __name__ == "__main__":
    counts, genotypes = map(build, tables())
    for name, found in (
        ("Counts", counts),
        ("Genotypes", genotypes),
        ("Added", genotypes - counts),
    ):
        print(f"{name}: {found[0]:.1f} s, {found[1]:,.0f} MB")
