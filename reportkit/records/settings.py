"""The settings of report.yaml."""

import datetime as dt
import re
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from reportkit.records.model import StrictModel
from reportkit.records.places import SETTINGS_FILE, check_report_folder
from reportkit.records.sources import DataSettings
from reportkit.records.yaml_file import YamlFile

__all__ = [
    "SETTINGS_FILE",
    "ChapterSettings",
    "Names",
    "ReportSettings",
    "StrictModel",
    "load_settings",
]

FORMAT = 1

# One name, or a list of them.
Names = Annotated[
    list[str],
    BeforeValidator(
        lambda given: [given] if isinstance(given, str) else given,
        json_schema_input_type=str | list[str],
    ),
]
_CV_TARGET = "Main estimates with a larger coefficient of variation are flagged; 0.15 is 15%."
_MONTH_DAY = re.compile(r"(\d\d?)-(\d\d?)")
# By id() of a chapter's settings, the names that were asked for since `watch`.
_asked: dict[int, set[str]] = {}


def _month_day(given: Any) -> Any:
    found = _MONTH_DAY.fullmatch(given) if isinstance(given, str) else None
    try:
        if found:
            return f"{dt.date(2001, int(found[1]), int(found[2])):%m-%d}"
        return dt.date.fromisoformat(given) if isinstance(given, str) else given
    except ValueError:
        raise ValueError(f"'{given}' is not a day. Write it as 2023-10-01, or 10-01.") from None


class ChapterSettings(StrictModel):
    """What every chapter accepts."""

    notebook: str = Field(description="A built-in notebook, or one in the report's folder.")
    id: str = Field("", description="Starts the ids of its results. Default: the notebook's name.")
    title: str = Field("", description="The chapter's title. Default: the notebook's own.")
    site: Names = Field([], description="One site or a list. Default: every site in the data.")
    species: str = Field("", description="The species that the chapter is about.")
    cv_target: float | None = Field(None, gt=0, le=5, description="Overrides the report's target.")
    season_start: Annotated[str | dt.date | None, BeforeValidator(_month_day)] = Field(
        None,
        description="The first day of the chapter's season, as 2023-10-01 or 10-01, in records of "
        "several. Default: the usual day for the life stage, or the longest break in the records.",
    )
    goal: Annotated[float, Field(gt=0)] | dict[str, Annotated[float, Field(gt=0)]] | None = Field(
        None, description="The agency's goal for the total, or one for each site, stock or run."
    )
    methods_in: str = Field("", description="No longer needed: shared methods are printed once.")

    def watch(self) -> set[str]:
        """A set that gains the name of each setting as it is read."""
        if id(self) not in _asked:
            weakref.finalize(self, _asked.pop, id(self))
        return _asked.setdefault(id(self), set())

    if not TYPE_CHECKING:

        def __getattribute__(self, name: str) -> Any:
            if (asked := _asked.get(id(self))) is not None:
                asked.add(name)
            return super().__getattribute__(name)

    @model_validator(mode="before")
    @classmethod
    def _default_id(cls, entry: Any) -> Any:
        return {**entry, "id": chapter_id_of(entry)} if isinstance(entry, dict) else entry

    @field_validator("id")
    @classmethod
    def _usable_id(cls, given: str) -> str:
        if not re.fullmatch(r"\w+(-\w+)*", given):
            raise ValueError(f"'{given}' cannot be a chapter's id. Use letters, digits, _ and -.")
        return given

    @field_validator("species")
    @classmethod
    def _as_in_tables(cls, given: str) -> str:
        return " ".join(given.lower().split())


def chapter_id_of(entry: dict[str, Any]) -> str:
    name = Path(str(entry.get("notebook") or "chapter")).name.removesuffix(".ipynb")
    return str(entry.get("id") or re.sub(r"[^\w-]+", "_", name))


class Sections(StrictModel):
    """The order of the author's own sections: files of text/, named without `.md`."""

    before: Names = Field(
        [], description="Before the chapters. Default: introduction, study-area, methods."
    )
    after: Names = Field([], description="After the chapters. Files not listed follow these.")
    appendices: Names = Field([], description="Lettered appendices.")


class Corrections(StrictModel):
    """What the Corrections page compares this report with."""

    follows: str = Field("", description="An edition's name. Default: the latest one published.")
    reason: str = Field("", description="Why the report was corrected, in the author's words.")


class ReportSettings(DataSettings):
    """A report."""

    formerly: ClassVar = {"colour": "color"}

    format: int = Field(FORMAT, description="The version of this file's format.")
    title: str = Field(min_length=1, description="The report's title.")
    season: int = Field(ge=1800, le=2200, description="The year that the report is about.")
    first_season: int | None = Field(
        None,
        ge=1800,
        le=2200,
        description="Every season from this one on is calculated from the records.",
    )
    first_day: SkipJsonSchema[str] = ""  # a season_start that has no year
    subtitle: str = Field("", description="Printed under the title.")
    agency: str = Field("", description="Who publishes the report.")
    authors: Names = Field([], description="The authors, in order.")
    report_number: str = Field("", description="The agency's number for the report.")
    date: str = Field("", description="The date of publication, as it should be printed.")
    notice: str = Field("", description="A statement for the title page, such as a data credit.")
    simulated: bool = Field(False, description="Labels every page, table and figure as simulated.")
    draft: bool = Field(False, description="Marks every page as a draft.")
    logo: str = Field("", description="A PNG, JPEG or SVG file in the report's folder.")
    color: str = Field("#17475e", description="Of headings and rules, in quotes: '#17475e'.")
    paper: Literal["letter", "a4", "legal"] = Field("letter", description="The paper size.")
    bibliography: str = Field("", description="A BibTeX file in the report's folder.")
    cv_target: float = Field(0.15, gt=0, le=5, description=_CV_TARGET)
    timeout: int = Field(300, gt=0, description="Seconds after which a notebook's cell is stopped.")
    sections: Sections = Field(Sections(), description="The order of the files in text/.")
    leave_out: Names = Field([], description="Sections, tables and figures not to print, by label.")
    move: dict[str, str] = Field(
        {}, description="By label, where to print it: appendix, before LABEL or after LABEL."
    )
    corrections: Corrections = Field(Corrections(), description="For the Corrections page.")
    chapters: list[dict[str, Any]] = Field(min_length=1, description="The chapters, in order.")

    @model_validator(mode="before")
    @classmethod
    def _start_without_a_year(cls, entry: Any) -> Any:
        if isinstance(entry, dict) and _MONTH_DAY.fullmatch(str(entry.get("season_start"))):
            return {**entry, "season_start": None, "first_day": _month_day(entry["season_start"])}
        return entry

    @field_validator("first_season")
    @classmethod
    def _before_the_season(cls, given: int | None, info: ValidationInfo) -> int | None:
        if given and given > info.data.get("season", given):
            raise ValueError(f"first_season ({given}) is after season. Correct one.")
        return given

    @classmethod
    def of_calculation(cls) -> set[str]:
        """The settings that can bear on a result."""
        return {*DataSettings.model_fields, "season", "first_day", "cv_target"} - {"tables"}

    def for_season(self, season: int) -> "ReportSettings":
        """The same report about another year, and so without this publication's date and number."""
        if season == self.season:
            return self
        years = re.compile(rf"\b({self.season - 1}|{self.season})\b(?:([-–/])(\d\d)\b)?")

        def moved(found: re.Match[str]) -> str:
            by = season - self.season
            end = f"{found[2]}{(int(found[3]) + by) % 100:02}" if found[2] else ""
            return f"{int(found[1]) + by}{end}"

        titles = {name: years.sub(moved, getattr(self, name)) for name in ("title", "subtitle")}
        chapters = [
            {**entry, "title": years.sub(moved, entry["title"])}
            if isinstance(entry.get("title"), str)
            else entry
            for entry in self.chapters
        ]
        blank = {"date": "", "report_number": "", "corrections": Corrections()}
        return self.model_copy(update={"season": season, "chapters": chapters, **titles, **blank})

    @field_validator("format")
    @classmethod
    def _known_format(cls, given: int) -> int:
        if given != FORMAT:
            raise ValueError(f"This reportkit reads format {FORMAT}, not {given}. Upgrade it.")
        return given

    @field_validator("color")
    @classmethod
    def _hex_color(cls, given: str) -> str:
        if not re.fullmatch("#?[0-9a-fA-F]{6}", given):
            raise ValueError(f"'{given}' is not a color. Write six hex digits, as in '#17475e'.")
        return "#" + given.lstrip("#").lower()

    @field_validator("paper", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.lower() if isinstance(given, str) else given

    @property
    def chapter_ids(self) -> list[str]:
        return [chapter_id_of(entry) for entry in self.chapters]


def settings_file(folder: Path) -> YamlFile:
    check_report_folder(folder)
    return YamlFile(folder / SETTINGS_FILE)


def load_settings(folder: Path) -> ReportSettings:
    """The report's own settings. Each chapter's are checked by `reportkit.chapter.kind`."""
    file = settings_file(folder)
    return file.validate(ReportSettings, file.content)
