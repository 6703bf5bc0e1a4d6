"""Small tables for the weir chapters, and ways to look into what they gave."""

import pandas as pd

from reportkit.chapter.sentences import plain

ADULTS = "site,species,sex,adipose,tag,disposition,count\n"
RESAMPLE = "site,species,sex,adipose,recaptured,count\n"
GROUPS = "site,species,brood_year,release_year,tag_code,tagged\n"


def daily(counts, first="2024-11-01"):
    """A table of date and count. None makes no row, and "" a blank count."""
    days = zip(pd.date_range(first, periods=len(counts)), counts, strict=True)
    return "date,count\n" + "".join(f"{day:%Y-%m-%d},{n}\n" for day, n in days if n is not None)


def value(finished, name):
    return finished.results[f"x.{name}"]["value"]


def warnings_of(finished):
    return " ".join(text for block in finished.blocks for text in block.get("warnings", ()))


def table_of(finished, name):
    """A printed table, as a dict of text for each row."""
    [table] = (b for b in finished.blocks if b.get("label") == f"tbl:x.{name}")
    headings = [heading["text"] for heading in table["columns"]]
    assert plain(table["caption"])
    return [dict(zip(headings, (c["text"] for c in row), strict=True)) for row in table["rows"]]
