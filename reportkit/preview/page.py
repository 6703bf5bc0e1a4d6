"""What the preview adds to a page: its problems, the results that moved, and the reloading."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import jinja2

from reportkit.resources import TEMPLATES

_MOST_LISTED = 12
_BLANK = '<!doctype html><html lang="en"><meta charset="utf-8"><title>Preview</title><body></body>'


@dataclass(frozen=True)
class State:
    """`pages` and `results` are those of the last good build."""

    version: int = 0
    pages: Mapping[str, Callable[[], str]] = field(default_factory=dict)
    results: Mapping[str, Any] = field(default_factory=dict)
    moved: list[tuple[str, str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    seconds: float = 0.0

    def failed(self, errors: list[str]) -> "State":
        return replace(self, version=self.version + 1, errors=errors, moved=[], warnings=[])


def moved_results(was: Mapping[str, Any], now: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """The name, old and new figure of each result that changed in print; principal ones first."""
    moved = []
    for name in {**now, **was}:
        either = now.get(name) or was[name]
        for aspect in ("value", "full"):
            old, new = (
                side[name]["printed"][aspect] if name in side else "none" for side in (was, now)
            )
            if old != new:
                label = ", ".join(filter(None, [either["label"], either["site"]]))
                moved.append((not either["headline"], (label, old, new)))
                break
    return [line for _, line in sorted(moved, key=lambda each: each[0])]


def with_panel(name: str, state: State) -> str:
    template = jinja2.Template((TEMPLATES / "preview.html").read_text("utf-8"), autoescape=True)
    panel = template.render(state=state, most=_MOST_LISTED)
    before, end, after = (state.pages[name]() if state.pages else _BLANK).rpartition("</body>")
    return before + panel + end + after if end else after + panel
