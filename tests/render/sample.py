"""Small reports for the renderer's tests, made without running any notebook."""

from reportkit.chapter.blocks import MIME
from reportkit.records.settings import ReportSettings
from reportkit.render.contents import Contents, ExecutedChapter

HOSTILE = [
    "$5 and $10",
    "a_b_c _d_",
    "*stars* **two**",
    "#1 # two",
    "@home @tbl:x",
    "<b>bold</b> &amp;",
    "{{ x }} {% y %}",
    "95% [a](b)",
    '=SUM(A1) "q" it\'s',
    "C:\\data\\n // x -- y ~z",
    "`tick` ⟦0⟧ |bar|",
]
NAMES = "Dəxʷlilap ʔaɬ sx̌ʷəl̕ αβφΣ Peña"
SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="468pt" height="200pt" viewBox="0 0 468 200">'
    '<path d="M20 180 L150 40 L300 120 L450 20" fill="none" stroke="#1f5673"/></svg>'
)


def text(markdown, *values):
    values = [value if isinstance(value, dict) else {"text": value} for value in values]
    return {"markdown": markdown, "values": values}


def say(markdown, *values, type="text"):
    return {"type": type, "text": text(markdown, *values)}


def number(value, spec=",.0f"):
    return {"text": format(value, spec), "number": value}


def table(name, headings, rows, caption="A table.", values=(), **rest):
    rows = [[cell if isinstance(cell, dict) else {"text": cell} for cell in row] for row in rows]
    numeric = [any("number" in row[at] for row in rows) for at in range(len(headings))]
    return {
        "type": "table",
        "label": f"tbl:{name}",
        "caption": text(caption, *values),
        "columns": [{"text": h, "numeric": n} for h, n in zip(headings, numeric, strict=True)],
        "rows": rows,
        "total_rows": [],
        "note": None,
        "appendix": False,
    } | rest


def figure(name, caption="A figure.", values=(), **rest):
    alt = "A line that rises, falls and rises."
    block = {"type": "figure", "label": f"fig:{name}", "alt": alt, "svg": SVG, "appendix": False}
    return block | {"caption": text(caption, *values)} | rest


def equation(name, tex=r"\hat{U} = \frac{u\,(M+1)}{m+1}", alt="U equals u times M over m"):
    return {"type": "equation", "label": f"eq:{name}", "tex": tex, "alt": alt}


def result(id_, value=12345.6, flags=(), reason="", headline=False, inputs=(), **rest):
    chapter, site, species, group, quantity = id_.split(".")
    shown = "not estimable" if value is None else f"{value:,.0f}"
    se, low, high = (None,) * 3 if value is None else (value / 10, value * 0.8, value * 1.2)
    printed = dict.fromkeys(("se", "cv", "ci", "low", "high", "variance"), "")
    if value is not None:
        printed |= {"se": f"{se:,.0f}", "cv": "10.0%", "ci": f"{low:,.0f}–{high:,.0f}"}
    step = {
        "tex": r"U = \frac{u (M+1)}{m+1}",
        "formula": "U = u × (M + 1) / (m + 1)",
        "worked": f"U = 900 × (400 + 1) / (28 + 1) = {shown}",
        "terms": [{"symbol": "u", "meaning": "catch", "value": "900"}],
    }
    label = f"{species.title()} {quantity}, {group}"
    return {
        **{"id": id_, "chapter": chapter, "site": site.title(), "species": species},
        **{"group": group, "quantity": quantity, "label": label, "unit": "fish"},
        **{"value": value, "se": se, "low": low, "high": high, "method": "Carlson"},
        **{"cautions": list(flags), "minimum": [], "variance": se and se**2, "format": ",.0f"},
        **{"flags": list(flags), "reason": reason, "headline": headline, "rows": []},
        "printed": printed | {"value": shown, "full": f"{shown} (CV 10.0%)"},
        "explanation": {"name": label, "printed": shown, "steps": [step], "inputs": list(inputs)},
    } | rest


def quote(record, aspect="value"):
    value = {"text": record["printed"][aspect], "result": record["id"]}
    if aspect == "value":
        value |= {"flagged": bool(record["cautions"])}
        value |= {} if record["value"] is None else {"number": record["value"]}
    return value


def code(source, *outputs, tags=()):
    bundles = [{MIME: output} if "type" in output else output for output in outputs]
    outputs = [{"output_type": "display_data", "data": data, "metadata": {}} for data in bundles]
    return {"cell_type": "code", "metadata": {"tags": tags}, "source": source, "outputs": outputs}


def markdown(source, tags=()):
    return {"cell_type": "markdown", "metadata": {"tags": tags}, "source": source}


def contents(folder, chapters=None, results=(), files=None, settings=None, **rest):
    """`chapters` has each one's cells by its id; a bare block stands for a cell that shows it."""
    chapters = {"smolts": []} if chapters is None else chapters
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in (files or {}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    entries = [{"notebook": id_} for id_ in [*chapters, *rest.get("omitted", ())]]
    given = {"title": "Salmon of the Example River", "season": 2024, "chapters": entries}
    executed = [
        ExecutedChapter(
            id_,
            id_.title(),
            {"cells": [cell if "cell_type" in cell else code("show()", cell) for cell in cells]},
        )
        for id_, cells in chapters.items()
    ]
    settings = ReportSettings.model_validate(given | (settings or {}))
    return Contents(folder, settings, executed, {each["id"]: each for each in results}, **rest)


def photo(size=(640, 400), format="JPEG", **options):
    import io

    from PIL import Image

    saved = io.BytesIO()
    Image.linear_gradient("L").resize(size).convert("RGB").save(saved, format, **options)
    return saved.getvalue()


BIBTEX = """@article{example1998,
  author = {Example, Ann B. and Instance, Carl and Sample, Dee},
  title = {Counting {\\em Oncorhynchus} smolts in the Example River},
  journal = {Journal of Examples}, volume = 5, pages = {88--102}, year = 1998}
@techreport{agency2009,
  author = {{Example Fisheries Office}}, title = {Trap protocol}, year = 2009,
  institution = {Example Fisheries Office}, number = {EFO 09-1}, address = {Exampleton}}
"""
INTRODUCTION = """# Introduction

The trap (@fig:trap) fished through {{ season }} as the protocol asks [@agency2009, p. 3], and
@example1998 give the method.[^1] About {{ smolts.north.coho.total.abundance }} coho left
(CV {{ smolts.north.coho.total.abundance | cv }}; @tbl:smolts.strata, @sec:smolts). A tag cost
$5 and $10 bought <b>two</b>; write \\{\\{ x }} for braces. See <https://example.org/traps>.

[^1]: With *one* change.

![The trap in April.](trap.jpg){#fig:trap alt="A screw trap below a bridge" width=50%}

### Sites

- North fork, with $\\hat{N}_i$ fish
- South fork
  1. upper
  2. lower

| Site | Length (km) | Smolts |
|---|---|--:|
| North | 12.5 | {{ smolts.north.coho.total.abundance | value }} |
| 03 | 8 | -4 |

Table: Sites in the survey. {#tbl:sites}

$$ A = L w $$ {#eq:area}

@eq:area and @tbl:sites give the area.

> A quoted line.
"""


def full_report(folder, **settings):
    """One of everything that a report can hold."""
    week = result("smolts.north.coho.week-1.abundance", 700, ["Rests on under 7 recaptures."])
    feed = {"name": "Week 1", "printed": "700", "result": week["id"]}
    unrecorded = {**week["explanation"], "name": "Missed catch", "method": "Interpolation"}
    total = result(
        "smolts.north.coho.total.abundance",
        flags=["The CV is above the target of 5%."],
        headline=True,
        inputs=[feed, unrecorded],
    )
    none = result(
        "smolts.south.coho.total.abundance", None, reason="no fish were marked", headline=True
    )
    frame = (
        "<table><thead><tr><th></th><th>catch</th></tr></thead>"
        "<tbody><tr><th>0</th><td>&lt;i&gt;raw</td></tr></tbody></table>"
    )
    start = {"text": "Mar 3, 2024", "date": "2024-03-03"}
    strata = [
        ["1", start, quote(week), quote(week, "ci"), number(0.0712, ".1%")],
        ["Total", "", quote(total), quote(total, "ci"), number(-1.5, ".2f")],
    ]
    weeks = [[f"Row{n}", number(n * 1000.25)] for n in range(200)]
    wide = [[f"Site {r}", *(number(1e6 * r + c) for c in range(1, 14))] for r in range(1, 9)]
    cells = [
        markdown(
            "# Notebook title\n\n## Methods\n\nAfter [Example et al. (1998)](#ref-example1998)."
        ),
        markdown("Only for *reviewers*, with $x_9$.", tags=["notebook-only"]),
        code('report = ""', tags=["parameters"]),
        equation("smolts.carlson"),
        markdown("## Results"),
        code(
            "secret_frame = read()  # why\nsecret_frame", {"text/html": frame}, {"text/plain": "7"}
        ),
        say(
            "In all ⟦0⟧ left ⟦1⟧ (⟦2⟧).", quote(total), NAMES, {"text": "", "ref": "fig:smolts.run"}
        ),
        say("The run was ⟦0⟧.", quote(total), type="summary"),
        table(
            "smolts.strata",
            ["Stratum", "Start", "Abundance", "95% CI", "Rate"],
            strata,
            total_rows=[1],
        ),
        figure("smolts.run", "Daily run at ⟦0⟧. Bars are intervals.", [NAMES]),
        *(say("Said ⟦0⟧ here.", each) for each in HOSTILE),
        table(
            "smolts.names",
            ["Name", HOSTILE[0]],
            [[each, str(n)] for n, each in enumerate(HOSTILE)],
            "Of ⟦0⟧",
            [HOSTILE[5]],
        ),
        table("smolts.wide", ["Site", *(f"Head{c}" for c in range(1, 14))], wide),
        table("smolts.long", ["Week", "Counted"], weeks, appendix=True),
    ]
    files = {
        "text/introduction.md": INTRODUCTION,
        "text/summary.md": "A good year (@tbl:headline).",
        "text/smolts.md": "The author's view.",
        "text/trap.jpg": photo(),
        "logo.png": photo((200, 200), "PNG"),
        "library.bib": BIBTEX,
    }
    house = {
        "subtitle": "Annual report",
        "agency": "Example Fisheries Office",
        "authors": ["Monitoring unit", "Science unit"],
        "report_number": "EFO 25-01",
        "date": "June 2025",
        "notice": "Made for tests.",
        "logo": "logo.png",
        "bibliography": "library.bib",
        "simulated": True,
    }
    return contents(
        folder,
        {"smolts": cells},
        [week, total, none],
        files,
        house | settings,
        sources={total["id"]: ["data/strata.csv, rows 2–24"]},
        corrections=[say("One count changed."), table("corrections.moved", ["Old"], [["1"]])],
        data_notes=[table("data.files", ["File"], [["data/strata.csv"]])],
    )
