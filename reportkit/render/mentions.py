"""What the text refers to (results, exhibits, sections, literature), and whether it exists."""

from collections.abc import Iterable
from dataclasses import dataclass

from reportkit.chapter.blocks import Value
from reportkit.chapter.printing import aspect_of
from reportkit.chapter.results import from_record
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
        self.aliases: dict[str, str] = {}  # the label that is printed in place of another
        self.gone: set[str] = set()  # labels of what is not printed
        self._names: dict[str, str] = {}
        self._pending: dict[int, _Pending] = {}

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
        results, asked = self.contents.results, aspect.replace("|", " ").split()
        aspect = " ".join(word for word in asked if word != "rounded")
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
            message = f"A result has no '{aspect}'.{nearest(aspect, [*aspects, 'rounded'])}"
        elif name in results:
            text = results[name]["printed"][aspect]
            if "rounded" in asked:
                text = aspect_of(from_record(results[name]), aspect, rounded=True)
            if not text or results[name]["value"] is None:
                text = text or "not available"
                message = (
                    f"{{{{{written}}}}} prints as '{text}'. See that the sentence still holds."
                )
                self.problems.append(place.problem(message, warning=True))
            flagged = results[name]["cautions"] and aspect in ("value", "full")
            return Quoted(text, name, FLAG if flagged else "")
        else:
            return NOT_BUILT
        self.problems.append(place.problem(message))
        return written

    def reference(self, label: str, chapter: str, place: Place) -> Reference:
        """A cross-reference, which gets its words from `resolve`."""
        reference = Reference(label=label, authored=place.line is not None)
        self._pending[id(reference)] = _Pending(reference, chapter, place)
        return reference

    def bind(self, labels: Iterable[str]) -> None:
        """Complete the labels written within a chapter's text, which need not name the chapter."""
        known = {*labels, *self._names}
        for pending in self._pending.values():
            written = pending.reference.label
            own = written.replace(":", f":{pending.chapter}.", 1)
            if own in known and not (written.startswith("sec:") and written in known):
                pending.reference.label = own

    def target(self, reference: Reference) -> str:
        return self._followed(reference.label)

    def _followed(self, label: str) -> str:
        while label not in self._names and label in self.aliases:
            label = self.aliases[label]
        return label

    def is_gone(self, label: str) -> bool:
        part = "sec:" + label.partition(":")[2].partition(".")[0]
        return label in self.gone or part in self.contents.settings.leave_out

    def define(self, label: str, name: str, place: Place) -> None:
        if label in self._names:
            message = f"The label '{label}' is used twice. Give one of them another name."
            self.problems.append(place.problem(message))
        self._names[label] = name

    def names(self) -> dict[str, str]:
        """By label. That of a repeat is the name of what was printed."""
        labels = {label: self._followed(label) for label in (*self._names, *self.aliases)}
        return {label: self._names[to] for label, to in labels.items() if to in self._names}

    def resolve(self, references: Iterable[Reference], printed: bool = True) -> None:
        """Give references their words. Only one that is `printed` can be at fault."""
        for reference in (each for each in references if each.label):
            label = self.target(reference)
            pending = self._pending.get(id(reference), _Pending(reference, "", Place()))
            name = label.partition(":")[2]
            omitted = {name.partition(".")[0], pending.chapter} & {*self.contents.omitted}
            if self._names.get(label, NOT_BUILT) != NOT_BUILT:
                reference.content, reference.anchor = [self._names[label]], label
            elif not printed:
                reference.content = ["[not printed]"]
            elif self.is_gone(label):
                message = f"This refers to '@{label}', which leave_out removes. Change one of them."
                self.problems.append(pending.place.problem(message))
            elif label in self._names or (
                omitted and ("." not in name or name.partition(".")[0] in omitted)
            ):
                reference.content = [NOT_BUILT]
            else:
                known = [f"@{each}" for each in self._names if each[:2] == label[:2]]
                advice = nearest(f"@{label}", [each for each in known if ".-" not in each])
                message = f"Nothing in the report has the label '@{label}'.{advice}"
                self.problems.append(pending.place.problem(message))
