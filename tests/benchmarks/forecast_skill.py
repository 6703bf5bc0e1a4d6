"""Prints the hindcast scores of docs/methods/forecasts.md.

python -m tests.benchmarks.forecast_skill [FOLDER OF THE OREGON COHO FILES]
"""

import sys
from pathlib import Path

import pandas as pd

from reportkit.chapter.hosts import calculate
from reportkit.estimators.forecasts.agreed import AgreedMethod
from reportkit.estimators.forecasts.hindcast import hindcast
from reportkit.estimators.forecasts.history import History
from reportkit.resources import EXAMPLES

OREGON = Path(__file__).resolve().parents[3] / "shared" / "field-data" / "forecast-opi-coho"
CHAPTERS = (
    "chinook",
    "summer_chum",
    "natural_coho",
    "hatchery_coho",
    "tribal_natural_chum",
    "tribal_hatchery_chum",
)
OREGON_YEARS = range(2008, 2023)


def oregon_hindcast(folder, with_ocean):
    """The adopted model: adults on last year's jacks and a delayed-smolt term, without 1983."""
    counts = pd.read_csv(folder / "PUB2023.txt", sep="\t", index_col="Year")
    years = pd.read_csv(folder / "dat.csv", index_col="year")
    delayed = counts["JackCR"] * counts["SmD"] / counts["SmCR"]

    def by_brood(series, age):
        return {year - age: value for year, value in series.dropna().items()}

    ocean = years.loc[:, "lag1_NPGO":] if with_ocean else {}
    history = History.of(
        years["abundance"].dropna().to_dict(),
        [3],
        predictors={"jacks": by_brood(counts["JackOPI"], 2), "delayed": by_brood(delayed, 2)},
        indicators={name: by_brood(ocean[name], 3) for name in ocean},
    )
    adopted = AgreedMethod("regression", excluded_years=frozenset({1983}))
    return hindcast(history, 2023, 1, adopted, AgreedMethod("regression"))


def main(oregon):
    for chapter in CHAPTERS:
        for block in calculate(EXAMPLES / "hood-canal-forecast-2014", chapter, {}):
            if ".skill-" in block.get("label", ""):
                print(f"\n{block['label']}: years, MAPE, log error, bias, covered")
                for row in block["rows"]:
                    print(f"{row[0]['text']:36}", *(f"{cell['text']:>9}" for cell in row[4:]))
    for with_ocean in (False, True) if oregon.is_dir() else ():
        past = oregon_hindcast(oregon, with_ocean)
        print(f"\nOregon coho, ocean indicators: {with_ocean}")
        for method in past.forecasts:
            s = past.scores(method, OREGON_YEARS)
            print(
                f"{method:36} {len(s.years)} {s.mape:7.1%} {s.mean_absolute_log_error:5.2f} "
                f"{s.bias:+5.0%}  {s.covered} of {s.intervals}  RMSE {s.rmse:.1f}"
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else OREGON)
