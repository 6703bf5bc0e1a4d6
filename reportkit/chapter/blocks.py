"""What a chapter hands to the renderer: plain JSON, kept in the executed notebook's outputs.

An output whose `data` has the key `MIME` holds one block. Every other output of a code cell is an
intermediate, shown only for review. Only `Text.markdown` and TeX fields are markup; every other
string is plain text, which a renderer must escape.
"""

from typing import Any, Literal, NotRequired, TypedDict

MIME = "application/vnd.reportkit+json"

# Markdown cells with this tag are for whoever reads the notebook, and stay out of the report.
NOTEBOOK_ONLY = "notebook-only"
# Code cells with these tags only record results, or only write the report's sentences and exhibits.
RECORD, WRITE = "record", "write"


class Value(TypedDict):
    """Plain text set into a sentence or a table cell."""

    text: str
    result: NotRequired[str]  # id of the result quoted, which leads to its explanation
    ref: NotRequired[str]  # a label to refer to; the renderer replaces the text with "Table 2.1"
    number: NotRequired[float]  # unrounded, for workbooks; a percentage is a fraction
    limits: NotRequired[list[float]]  # of an interval, for workbooks
    date: NotRequired[str]  # ISO date, for workbooks
    flagged: NotRequired[bool]  # the estimate carries a caution


class Text(TypedDict):
    """Markdown with TeX math, in which `⟦n⟧` stands for `values[n]`.

    Data never enter the markdown, so they cannot be read as markup, and the converted markdown can
    be cached across corrections.
    """

    markdown: str
    values: list[Value]


class Paragraphs(TypedDict):
    """Prose. A `summary` block goes to the executive summary and not into the chapter."""

    type: Literal["text", "summary"]
    text: Text
    lead: NotRequired[bool]  # a finding, which opens the chapter wherever its cell is


class Equation(TypedDict):
    type: Literal["equation"]
    label: str  # "eq:<chapter id>.<name>"; tables and figures use "tbl:" and "fig:"
    tex: str
    alt: str


class Heading(TypedDict):
    text: str
    numeric: bool


class Table(TypedDict):
    type: Literal["table"]
    label: str
    caption: Text
    columns: list[Heading]
    rows: list[list[Value]]
    total_rows: list[int]  # positions of rows that are totals
    note: Text | None
    appendix: bool
    file: NotRequired[str]  # the name of a CSV file to write it to as well


class Export(TypedDict):
    """Rows that are written to a CSV file and not printed."""

    file: str
    columns: list[Heading]
    rows: list[list[Value]]


class Figure(TypedDict):
    type: Literal["figure"]
    label: str
    caption: Text
    alt: str
    svg: str
    appendix: bool


class LeftOut(TypedDict):
    """Drops the section that its cell is in: from the last heading to the next of that rank."""

    type: Literal["left_out"]
    reason: str
    quiet: NotRequired[bool]  # the section does not apply, so the build need not mention it


class Term(TypedDict):
    symbol: str
    meaning: str
    value: str


class Working(TypedDict):
    """One step of a calculation: the formula, then the same with this season's numbers."""

    tex: str  # may be empty, where the step is a procedure told in words
    formula: str
    worked: str
    terms: list[Term]


class Explanation(TypedDict):
    """How a value came about. A node with `result` only points at that result's explanation."""

    name: str
    printed: str
    result: NotRequired[str]
    method: NotRequired[str]
    steps: NotRequired[list[Working]]
    inputs: NotRequired[list["Explanation"]]
    flags: NotRequired[list[str]]


class ResultRecord(TypedDict):
    """One recorded result; `value` is None, and `reason` says why, if it cannot be estimated."""

    id: str
    chapter: str
    site: str
    species: str
    group: str
    quantity: str
    label: str  # for readers, such as "Summer chum abundance"; without the site
    value: float | None
    variance: float | None
    se: float | None
    low: float | None
    high: float | None
    unit: str
    format: str
    method: str
    flags: list[str]
    cautions: list[str]  # those of the flags that could change a decision
    minimum: list[str]  # those of the cautions that make it only a minimum
    reason: str
    headline: bool  # belongs in the executive summary's table
    printed: dict[str, str]  # by aspect: value, se, cv, ci, low, high, variance, full
    explanation: Explanation
    rows: list[list[int]]  # first and last row id of each run of input rows
    earlier: NotRequired[tuple[str, int]]  # the id and season that it has in its own year's report


class Extract(TypedDict):
    """The first of a set of input rows, as they were read. The first column is the row's number."""

    source: str  # such as "data/strata.csv, rows 2–24"
    columns: list[str]
    rows: list[list[str]]
    more: int  # rows that are not shown


class Read(TypedDict):
    """One request for rows, with a digest of what it gave (None if there were none)."""

    table: str
    where: dict[str, list[str]]
    columns: list[dict[str, Any]] | None  # of a table that the notebook describes itself
    digest: str | None
    first_row_id: int | None  # None if the chapter only asked whether there are any
    all_seasons: NotRequired[bool]


class Use(TypedDict):
    """One request for another chapter's results, with a digest of what it gave."""

    chapter: str
    where: dict[str, str]
    digest: str


class EarlierUse(TypedDict):
    """One request for a chapter's results of an earlier season."""

    chapter: str
    season: int
    digest: str


class Ledger(TypedDict):
    """What one cell read and recorded. It is not printed in the report."""

    type: Literal["ledger"]
    results: list[ResultRecord]
    reads: list[Read]
    uses: list[Use]
    earlier: list[EarlierUse]
    settings: list[str]  # the names of those that were read
    series: list[dict[str, Any]]  # rows of series.csv
    warnings: list[str]
    title: str  # the chapter's title, if the cell set it
    exports: NotRequired[list[Export]]


Block = Paragraphs | Equation | Table | Figure | LeftOut | Ledger
