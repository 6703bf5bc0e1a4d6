"""Writes the tutorial's simulated crew spreadsheet: python -m tests.simulate.crew_workbook"""

import datetime as dt
from pathlib import Path

import numpy as np
import xlsxwriter

RUN, EFFICIENCY, DAYS = 12_000, 0.2, 60
FLOOD = (24, 25)
PATH = Path(__file__).parents[2] / "docs" / "tutorial" / "crew.xlsx"


def sheets():
    chance = np.random.default_rng(7)
    shape = np.exp(-0.5 * ((np.arange(DAYS) - 30) / 10) ** 2)
    caught = chance.binomial(chance.multinomial(RUN, shape / shape.sum()), EFFICIENCY)
    checks = [["Set", "Checked", "Fishing?", "Comments"]]
    fish = [["Date", "Time", "Spp", "FL (mm)", "Number"]]
    trials = [["Release", "Spp", "Marked", "Recaps"]]
    for day, count in enumerate(caught):
        start = dt.datetime(2025, 4, 1, 8) + dt.timedelta(days=day)
        end = start + dt.timedelta(days=1)
        checks.append([start, end, *(["N", "High water"] if day in FLOOD else ["Y", ""])])
        if day in FLOOD:
            continue
        lengths = np.rint(chance.normal(112 - day / 6, 8, min(count, 5)))
        fish += [[end.date(), end.time(), "CO", length, 1] for length in lengths]
        if count > len(lengths):
            fish.append([end.date(), end.time(), "CO", "", count - len(lengths)])
        if day % 7 == 0 and 10 < day < 50:
            trials.append([end, "CO", 60, chance.binomial(60, EFFICIENCY)])
    return {"Trap log": checks, "Fish": fish, "Efficiency": trials}


if __name__ == "__main__":
    with xlsxwriter.Workbook(PATH) as book:
        book.set_properties({"created": dt.datetime(2025, 6, 1), "title": "Simulated data"})
        codes = {dt.datetime: "m/d/yyyy h:mm", dt.date: "m/d/yyyy", dt.time: "h:mm"}
        styles = {kind: book.add_format({"num_format": code}) for kind, code in codes.items()}
        for name, rows in sheets().items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 4, 16)
            sheet.write(0, 0, "Simulated Creek screw trap, 2025 (simulated data)")
            for line, row in enumerate(rows, start=2):
                for at, cell in enumerate(row):
                    sheet.write(line, at, cell, styles.get(type(cell)))
