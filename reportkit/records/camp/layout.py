"""CAMP's tables, under the headers that its public exports give them."""

from reportkit.records.names import header_key
from reportkit.records.schema import Column, ColumnKind, TableSpec
from reportkit.records.tables.trap.field_records import ORIGINS

# Our table, and the CAMP table that its rows come from.
TABLES = {"trap_checks": "visit", "catch": "catch", "trials": "release"}
# CAMP's own codes for yes and no are 1 and 2.
YES, NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0", "2")
NO_RELEASE = ("", "0", "255")
UNKNOWN = ("", "na", "not recorded", "unknown", "not applicable", "not applicable (n/a)")


def _optional(name: str, kind: ColumnKind, *aliases: str) -> Column:
    return Column(name, kind, required=False, aliases=aliases)


def _reading(name: str, *aliases: str) -> Column:
    return Column(name, "number", required=False, aliases=aliases, lenient=True)


def _origin(name: str) -> Column:
    return Column(name, "word", required=False, synonyms=ORIGINS)


_VISIT = Column("trapVisitID", "text")
_WATER = (_reading("waterTemp", "waterTemperature"), _reading("turbidity"))
_MARK = (
    _optional("markType", "word", "existingMarkType", "existingMark"),
    _optional("markPosition", "word", "existingMarkPosition"),
)
_COLUMNS = {
    "visit": (
        _VISIT,
        Column("visitTime", "datetime"),
        _optional("visitTime2", "datetime"),
        Column("siteName", "name"),
        _optional("subSiteName", "name", "trapPosition"),
        Column("visitType", "word", blank=True),
        _optional("fishProcessed", "word"),
        _optional("trapFunctioning", "word"),
        _optional("includeCatch", "word", "includeCatchID"),
        _optional("halfCone", "word", "halfConeID"),
        *map(_reading, ("rpmRevolutionsAtStart", "rpmRevolutionsAtEnd")),
        *map(_reading, ("rpmSecondsAtStart", "rpmSecondsAtEnd")),
        *_WATER,
    ),
    "catch": (
        _VISIT,
        _optional("catchRawID", "text"),
        Column("commonName", "word", aliases=("species", "taxon")),
        Column("n", "count"),
        _optional("releaseID", "text"),
        _optional("run", "word", "finalRun"),
        _optional("atCaptureRun", "word"),
        _origin("fishOrigin"),
        _optional("lifeStage", "word"),
        Column("forkLength", "number", required=False, minimum=0),
        _optional("mort", "word", "mortID", "mortality", "dead"),
        _optional("random", "word", "randomID", "randomSelection"),
        _optional("adiposeClipped", "word", "adClip", "adClipped"),
        *_MARK,
    ),
    "release": (
        Column("releaseID", "text"),
        Column("releaseTime", "datetime", blank=True),
        Column("commonName", "word", blank=True, aliases=("species", "markedTaxon")),
        Column("nReleased", "count", blank=True),
        _optional("testDays", "number"),
        _optional("includeInAnalysis", "word", "includeAnalysis", "includeTest", "includeTestID"),
        _optional("releasePurpose", "word", "releasePurposeID"),
        _optional("siteName", "name", "targetSite"),
        _optional("releaseSite", "name"),
        _optional("sourceOfFishSite", "name"),
        _optional("markedLifeStage", "word"),
        _origin("markedFishOrigin"),
        _optional("appliedMarkColor", "word"),
    ),
    "recapture": (
        _VISIT,
        _optional("catchRawID", "text"),
        Column("releaseID", "text"),
        Column("n", "count"),
    ),
    "markexisting": (Column("catchRawID", "text"), *_MARK),
    "environmental": (_optional("trapVisitID", "text"), *_WATER),
}
# The last two have no dates, and are looked up from any season.
SPECS = {
    kind: TableSpec(kind, "", columns, lasting=kind in ("markexisting", "environmental"))
    for kind, columns in _COLUMNS.items()
}
OURS = {
    "siteName": "site",
    "subSiteName": "trap",
    "visitTime": "time",
    "commonName": "species",
    "n": "count",
    "fishOrigin": "origin",
    "lifeStage": "life_stage",
    "forkLength": "fork_length_mm",
    "releaseTime": "released",
    "nReleased": "marks",
    "markedLifeStage": "life_stage",
    "markedFishOrigin": "origin",
    "waterTemp": "water_temperature",
}
# In the order tried: release_fish holds lengths, and trap_catch is catch.
_FILE_WORDS = (
    ("metadata", ""),
    ("releasefish", ""),
    ("recap", "recapture"),
    ("release", "release"),
    ("existing", "markexisting"),
    ("catch", "catch"),
    ("mark", ""),
    ("environmental", "environmental"),
    ("envdata", "environmental"),
    ("visit", "visit"),
    ("trap", "visit"),
)


def kind_of(name: str) -> str:
    """Which CAMP table a file or sheet is named for, if any."""
    key = header_key(name)
    return next((kind for part, kind in _FILE_WORDS if part in key), "")
