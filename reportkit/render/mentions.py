"""What the text refers to (results, exhibits, sections, literature), and whether it exists."""

from dataclasses import dataclass

from reportkit.chapter.blocks import Value
from reportkit.problems import Problem, nearest
from reportkit.render.bibliography import Bibliography
from reportkit.render.contents import Contents
from reportkit.render.fragments import Fragments
from reportkit.render.nodes import Inline, Math, Place, Quoted, Reference

FLAG = "†"
NOT_BUILT = "[not built]"
_ASPECTS = ("value", "se", "cv", "ci", "low", "high", "variance", "full")
_SETTINGS = ("season", "title", "agency")


@dataclass(frozen=True)
class _Pending:
    reference: Reference
    label: str
    chapter: str
    place: Place


class Mentions:
    """Gathered while the document is read, so that every problem is told at once."""

    def __init__(self, contents: Contents, bibliography: Bibliography, fragments: Fragments):
        self.contents = contents
        self.bibliography = bibliography
        self.fragments = fragments
        self.problems: list[Problem] = []
        self.formulas: dict[Math, Place] = {}
        self._names: dict[str, str] = {}
        self._anchors: dict[str, str] = {}
        self._pending: list[_Pending] = []

    def formula(self, tex: str, place: Place, display: bool = False) -> Math:
        math = Math(" ".join(tex.split()) if "%" not in tex else tex.strip(), display)
        self.formulas.setdefault(math, place)
        return math

    def value(self, value: Value, chapter: str, place: Place) -> Inline:
        """A value that a notebook set into a sentence or a cell."""
        if "ref" in value:
            return self.reference(value["ref"], chapter, place)
        result = value.get("result", "")
        known = result if result in self.contents.results else ""
        if known or value.get("flagged"):
            return Quoted(value["text"], known, FLAG if value.get("flagged") else "")
        return value["text"]

    def live(self, written: str, place: Place) -> Inline:
        """What `{{ written }}` stands for."""
        name, _, aspect = (part.strip() for part in written.partition("|"))
        results = self.contents.results
        if name in _SETTINGS and not aspect:
            return str(getattr(self.contents.settings, name) or "")
        aspects = results[name]["printed"] if name in results else _ASPECTS
        if name not in results and name.partition(".")[0] not in self.contents.omitted:
            siblings = [each for each in results if each.startswith(f"{name.partition('.')[0]}.")]
            hint = nearest(name, siblings or [*results, *_SETTINGS])
            chapter, ids = name.partition(".")[0], self.contents.settings.chapter_ids
            if "." in name and chapter not in ids:
                hint = f" No chapter has the id '{chapter}'.{nearest(chapter, ids)}"
            message = (
                f"There is no result '{name}'.{hint} The ids are "
                r"listed in results.csv. For braces that are only text, write \{\{."
            )
        elif (aspect := aspect or "value") not in aspects:
            message = f"A result has no '{aspect}'.{nearest(aspect, aspects)}"
        elif name in results:
            text = results[name]["printed"][aspect]
            if not text or results[name]["value"] is None:
                text = text or "not available"
                message = (
                    f"{{{{{written}}}}} prints as '{text}'. See that the sentence still holds."
                )
                self.problems.append(place.problem(message, warning=True))
            flagged = results[name]["flags"] and aspect in ("value", "full")
            return Quoted(text, name, FLAG if flagged else "")
        else:
            return NOT_BUILT
        self.problems.append(place.problem(message))
        return written

    def reference(self, label: str, chapter: str, place: Place) -> Reference:
        """A cross-reference, which gets its words from `resolve`."""
        reference = Reference()
        self._pending.append(_Pending(reference, label, chapter, place))
        return reference

    def define(self, label: str, name: str, place: Place, anchor: str = "") -> None:
        if label in self._names:
            message = f"The label '{label}' is used twice. Give one of them another name."
            self.problems.append(place.problem(message))
        self._names[label], self._anchors[label] = name, anchor or label

    def resolve(self) -> None:
        for pending in self._pending:
            kind, _, name = pending.label.partition(":")
            # Within a chapter's own text, the chapter need not be named.
            candidates = (f"{kind}:{pending.chapter}.{name}", pending.label)
            label = next((each for each in candidates if each in self._names), "")
            omitted = {name.partition(".")[0], pending.chapter} & {*self.contents.omitted}
            if label and self._names[label] != NOT_BUILT:
                pending.reference.content = [self._names[label]]
                pending.reference.anchor = self._anchors[label]
            elif label or (omitted and ("." not in name or name.partition(".")[0] in omitted)):
                pending.reference.content = [NOT_BUILT]
            else:
                known = [
                    f"@{each}" for each in self._names if each.startswith(kind) and ".-" not in each
                ]
                self.problems.append(
                    pending.place.problem(
                        f"Nothing in the report has the label '@{pending.label}'."
                        + nearest(f"@{pending.label}", known)
                    )
                )


def mark_once(content: list[Inline]) -> None:
    """Leave a result's flag on its first mention only, and not on its CV and limits too."""
    seen = set()
    for item in content:
        if isinstance(item, Quoted) and item.mark and item.result:
            if item.result in seen:
                item.mark = ""
            seen.add(item.result)
