"""Whole simulated programs through the real check and notebook.

python -m tests.benchmarks.trap_programs [--each 100] [--mixes 60] [--model smoothed]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from reportkit.chapter.checking import check_report
from reportkit.chapter.hosts import Host, results_in, run_notebook
from reportkit.problems import InputError
from tests.simulate.trap_programs import HABITS, random_habits, write_programs

SEED, IN_A_MIX = 14, 8


def outcomes(seed, habits, count, model="stratified"):
    """A row for each program. One whose report was refused has only the message."""
    with tempfile.TemporaryDirectory() as temporary:
        folder, host = Path(temporary), Host()
        truth = write_programs(folder, np.random.default_rng(seed), habits, count, model=model)
        try:
            host.context, host.quiet = check_report(folder).contexts["c"], True
            run_notebook(host, host.context.plan.notebook, "c", 2024)
        except InputError as error:
            return pd.DataFrame({"refused": [error.problems[0].message] * count})
    rows = []
    for result in results_in(host.blocks):
        if (result["group"], result["quantity"]) == ("total", "abundance"):
            true, value = truth[result["site"]], result["value"]
            error = np.nan if value is None else value / true - 1
            held = (result["low"] or 0) <= true <= (result["high"] or np.inf)
            silent = abs(error) > 0.3 and not held and not result["cautions"]
            rows.append(
                {
                    "error": error,
                    "held": held,
                    "caution": bool(result["cautions"]),
                    "silent": silent,
                }
            )
    return pd.DataFrame(rows).assign(refused="")


def line(name, rows):
    given = rows[rows["refused"] == ""]
    if given.empty:
        return f"{name:28} refused: {rows['refused'].iloc[0]}"
    shares = "".join(f"{given[column].astype(float).mean():9.0%}" for column in ("held", "caution"))
    counts = f"{int(given['silent'].sum()):7}{len(rows) - len(given):8}"
    return f"{name:28}{len(rows):5}{given['error'].median():+8.1%}{shares}{counts}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, default=100, help="programs with each habit alone")
    parser.add_argument("--mixes", type=int, default=60, help=f"mixes, of {IN_A_MIX} programs each")
    parser.add_argument("--model", default="stratified")
    options = parser.parse_args()
    print(f"{'Habit':28}    n  median coverage  caution silent refused")
    found, mixed = [], []
    for number, habit in enumerate(["none", *HABITS] if options.each else []):
        found.append(outcomes([SEED, number], {habit}, options.each, options.model))
        print(line(habit, found[-1]), flush=True)
    for number in range(options.mixes):
        habits = random_habits(np.random.default_rng([SEED, 100, number]))
        mixed.append(outcomes([SEED, 200, number], habits, IN_A_MIX, options.model))
        rows = mixed[-1]
        if rows["refused"].any() or rows["silent"].any() or abs(rows["error"].median()) > 0.15:
            print(line(f"  mix {number}", rows), sorted(habits), flush=True)
    if mixed:
        print(line("mixed", pd.concat(mixed)))
    print(line("all", pd.concat(found + mixed)))
