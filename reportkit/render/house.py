"""House style: what the title page says, the colors and paper, the wording and the templates."""

import re
import tomllib
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import jinja2

from reportkit.problems import InputError, Problem, nearest
from reportkit.records.yaml_file import read_text
from reportkit.render.nodes import Picture, Place
from reportkit.resources import TEMPLATES

MARGIN = 72.0
PAPERS = {"letter": (612.0, 792.0), "a4": (595.3, 841.9), "legal": (612.0, 1008.0)}
_WORDING, _NAMES = "templates/wording.toml", "scientific_names"
# A report's own wording may still have these lines of 0.2.0.
_RETIRED_WORDING = (
    "flagged", "not_estimable", "applies_to", "more_results", "flag_note", "see",
    "summary_flag_note",
)  # fmt: skip
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class House:
    """What templates know as `report`."""

    title: str
    subtitle: str
    season: str
    agency: str
    authors: list[str]
    report_number: str
    date: str
    notice: str
    logo: Picture | None
    color: str
    paper: str
    marks: list[str]  # on every page: simulated, draft, partial
    warnings: list[str]  # the same in full, for the title page
    draft: bool
    simulated: bool

    @property
    def colour(self) -> str:
        """As templates copied from 0.2.0 spell it."""
        return self.color

    @property
    def names_season(self) -> bool:
        return self.season in self.title + self.subtitle

    @property
    def ink(self) -> str:
        """The house color, darkened if need be to be read as text and under white text."""
        color = self.color
        while _luminance(color) > 0.125:  # a contrast of 6 to 1 with white
            color = _mixed(color, 0, 0.06)
        return color

    @property
    def tint(self) -> str:
        return _mixed(self.color, 255, 0.93)

    @property
    def page_size(self) -> tuple[float, float]:
        return PAPERS[self.paper]

    @property
    def text_widths(self) -> tuple[float, float]:
        """In points, on an upright page and on one turned sideways."""
        return self.page_size[0] - 2 * MARGIN, self.page_size[1] - 2 * MARGIN


def _mixed(color: str, gray: int, share: float) -> str:
    channels = (int(each + (gray - each) * share) for each in bytes.fromhex(color[1:]))
    return "#" + bytes(channels).hex()


def _luminance(color: str) -> float:
    """Relative luminance, as WCAG defines it."""
    red, green, blue = (
        each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4
        for each in (byte / 255 for byte in bytes.fromhex(color[1:]))
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _wording(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        message = f'{error}. Write each line as name = "words".'
        raise InputError(Problem(message, _WORDING)) from error


class Templates:
    """The built-in templates, each giving way to a file of its name in <report>/templates/."""

    def __init__(self, report: Path | None = None) -> None:
        self.own = report / "templates" if report else None

    def path(self, name: str) -> Path:
        if self.own and (self.own / name).is_file():
            return self.own / name
        return TEMPLATES / name.removeprefix("built-in/")

    def overrides(self, pattern: str = "*") -> list[str]:
        files = self.own.rglob(pattern) if self.own else ()
        return sorted(
            path.relative_to(self.own or "").as_posix() for path in files if path.is_file()
        )

    def unused(self) -> list[Problem]:
        """A warning for each file that is named like no template."""
        known = [path.relative_to(TEMPLATES).as_posix() for path in TEMPLATES.rglob("*.*")]
        used = "\n".join(read_text(self.path(name)) for name in self.overrides() if name in known)
        return [
            Problem(
                f"No template has this name.{nearest(name, known)}",
                f"templates/{name}",
                warning=True,
            )
            for name in self.overrides()
            if name not in known
            and name not in used
            and Path(name).suffix in (".html", ".css", ".typ", ".xml", ".toml", ".csl", ".js")
        ]

    def locate(self, names: list[str], line: str) -> Place:
        """Which of the report's templates holds a line that the typesetter complained of."""
        for name in names:
            for number, text in enumerate(read_text(self.path(name)).split("\n"), 1):
                if line and text.strip() == line:
                    return Place(f"templates/{name}", number)
        return Place(" or ".join(f"templates/{name}" for name in names))

    def wording(self) -> dict[str, str]:
        words, own = _wording(TEMPLATES / "wording.toml"), _wording(self.path("wording.toml"))
        if unknown := [name for name in own if name not in (*words, *_RETIRED_WORDING)]:
            raise InputError(
                Problem(f"There is no wording '{name}'.{nearest(name, words)}", _WORDING)
                for name in unknown
            )
        return {name: str(text) for name, text in (words | own).items() if name != _NAMES}

    def scientific_names(self) -> dict[str, str]:
        own = _wording(self.path("wording.toml")).get(_NAMES, {})
        if not isinstance(own, dict):
            raise InputError(Problem(f"Write [{_NAMES}] on a line, and the names below.", _WORDING))
        names = _wording(TEMPLATES / "wording.toml")[_NAMES] | own
        return {term.lower(): str(name) for term, name in names.items()}

    def fill(self, name: str, literal: Callable[[Any], str] | None = None, **values: Any) -> str:
        """A template filled in. Values are escaped for XML, or else written by `literal`."""
        environment = jinja2.Environment(
            loader=jinja2.FunctionLoader(self._source),
            autoescape=literal is None,
            finalize=literal,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            # The usual {# is ordinary in CSS and in Typst.
            comment_start_string="{##",
            comment_end_string="##}",
        )
        try:
            return environment.get_template(name).render(values)
        except (jinja2.TemplateError, TypeError, ValueError, RecursionError) as error:
            own = {str(self.path(each)): each for each in self.overrides()}
            for frame in reversed(traceback.extract_tb(error.__traceback__)):
                if frame.filename in own:
                    message = f"This template cannot be used: {error}."
                    file = f"templates/{own[frame.filename]}"
                    raise InputError(Problem(message, file, line=frame.lineno)) from error
            raise

    def fill_xml(self, name: str, **values: Any) -> str:
        """As `fill`, but sure to be well formed: Word will not open a file that is not."""
        xml = _NOT_IN_XML.sub(" ", self.fill(name, **values)).strip()
        if name in self.overrides():
            try:
                ElementTree.fromstring(xml)
            except ElementTree.ParseError as error:
                message = f"Filled in, this is not valid XML: {error}."
                raise InputError(Problem(message, f"templates/{name}")) from error
        return xml

    def _source(self, name: str) -> tuple[str, str, None] | None:
        path = self.path(name)
        return (read_text(path), str(path), None) if path.is_file() else None
