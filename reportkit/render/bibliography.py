"""Citations and the list of references, from BibTeX files through pandoc's citeproc."""

import json
import re
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportkit.problems import InputError, Problem, nearest
from reportkit.render.fragments import Fragments
from reportkit.render.nodes import Inline, Link, Math, Paragraph, Place, Reference, Styled
from reportkit.render.pandoc import DISTRIBUTION, PandocError, pandoc

_ENTRY = re.compile(r"^[ \t]*@(\w+)\s*[{(]\s*([^\s,=]*)\s*,?", re.MULTILINE)
# Pandoc would lower the capitals of an English title, rivers' names included, and drop a "van".
_AS_WRITTEN = "langid = {latin}, options = {useprefix=true}"
# It would also read "Fish and Wildlife" as a list of two, and print "Fish; Wildlife".
_BODIES = ("institution", "organization", "publisher", "school", "address", "location")
_FIELD = re.compile(
    r"\b(?P<name>\w+)\s*=\s*(?:\{(?P<braced>(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
    r'|"(?P<quoted>(?:[^"{}]|\{[^{}]*\})*)")'
)
_PARENT = re.compile(r"""\bcrossref\s*=\s*[{"]\s*([^\s}"]+)""", re.IGNORECASE)
_STYLES: dict[str, Any] = {
    "Emph": "emphasis",
    "Strong": "strong",
    "Superscript": "raised",
    "Subscript": "lowered",
}


@dataclass(frozen=True)
class _Entry:
    bibtex: str
    place: Place
    twin: Place | None = None  # of a different entry with this key in the same file


def _mended(field: re.Match[str]) -> str:
    """A field as reference managers export it, in the form that pandoc reads rightly."""
    name, value = field["name"].lower(), field["braced"] or field["quoted"] or ""
    if name == "doi":
        value = re.sub(r"(?i)^\s*(?:https?://(?:dx\.)?doi\.org/|doi:\s*)", "", value)
    elif name == "type":
        value = re.sub("[{}]", "", value)
    elif name in ("author", "editor"):
        # EndNote ends an organization's name with a comma.
        value = re.sub(r"(^|\sand\s+)([^,{}]+),\s*(?=$|and\s)", _organization, value)
    elif name in _BODIES:
        value = re.sub(r"\sand\s", " {and} ", value)
    if name not in ("doi", "url"):
        value = re.sub(r"(?<!\\)%", r"\\%", value)
    return f"{name} = {{{value}}}"


def _organization(found: re.Match[str]) -> str:
    return f"{found[1]}{{{found[2].strip()}}} "


class Bibliography:
    """The entries that may be cited, and those that were."""

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._abbreviations: list[str] = []
        # The keys, and the citation in pandoc's syntax unless it has words of its own.
        self._citations: list[tuple[Reference, list[str], str]] = []

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def add(self, bibtex: str, file: str) -> None:
        """Take in a file's entries. They replace earlier ones of the same key."""
        starts = list(_ENTRY.finditer(bibtex))
        for start, following in zip(starts, [*starts[1:], None], strict=False):
            rest = bibtex[start.end() : following.start() if following else None]
            if start[1].lower() == "string":
                self._abbreviations.append(start[0] + rest)
            elif start[1].lower() not in ("comment", "preamble"):
                entry = f"{start[0]} {_AS_WRITTEN},{_FIELD.sub(_mended, rest)}"
                line = bibtex.count("\n", 0, start.start()) + 1
                old = self._entries.get(start[2])
                differs = old and old.place.file == file and old.bibtex.split() != entry.split()
                twin = old.place if old and differs else None
                self._entries[start[2]] = _Entry(entry, Place(file, line), twin)

    def _check(self, keys: list[str], place: Place) -> None:
        if unknown := [key for key in keys if key not in self._entries]:
            raise InputError(
                place.problem(
                    f"There is no reference '{key}'.{nearest(key, self._entries)} Add it to the "
                    "BibTeX file that the bibliography setting names."
                )
                for key in unknown
            )

    def ambiguous(self) -> list[Problem]:
        """A warning for each cited key that two entries of one file have."""
        cited = {key for _, keys, _ in self._citations for key in keys}
        return [
            entry.place.problem(
                f"The entry on line {entry.twin.line} also has the key '{key}', and only this one "
                "is printed. Give one of them another key.",
                warning=True,
            )
            for key, entry in self._entries.items()
            if entry.twin and key in cited
        ]

    def advice(self, key: str) -> str:
        return nearest(key, self._entries)

    def link(self, content: list[Inline], key: str, place: Place) -> Reference:
        self._check([key], place)
        self._citations.append((reference := Reference(content, f"ref-{key}"), [key], ""))
        return reference

    def citation(self, written: str, keys: list[str], place: Place) -> Reference:
        """A citation in pandoc's syntax. It gets its words when `references` is called."""
        self._check(keys, place)
        reference = Reference([written], f"ref-{keys[0]}")
        self._citations.append((reference, keys, " ".join(written.split())))
        return reference

    def references(
        self, style: str, fragments: Fragments, printed: Iterable[Reference]
    ) -> list[Paragraph]:
        """The entries that the `printed` references cite, in the CSL `style`."""
        kept = set(map(id, printed))
        citations = [each for each in self._citations if id(each[0]) in kept]
        cited = sorted({key for _, keys, _ in citations for key in keys})
        for reference, keys, _ in self._citations:
            reference.anchor = reference.anchor if keys[0] in cited else ""
        if not cited:
            return []
        unworded = [reference for reference, _, text in citations if text]
        written = [text for _, _, text in citations if text]
        request = json.dumps([written, cited, self._bibtex(cited), style])
        try:
            answer = fragments.convert(
                "references",
                DISTRIBUTION,
                [request],
                lambda _: [_citeproc(*json.loads(request))],
                0.2,
            )[request]
        except PandocError as error:
            raise self._blame(cited, error) from error
        *paragraphs, listed = json.loads(answer)["blocks"]
        for reference, paragraph in zip(unworded, paragraphs, strict=False):
            reference.content = list(_inlines(paragraph["c"]))
        entries = listed["c"][1] if listed["t"] == "Div" else []
        return [
            Paragraph(list(_inlines(entry["c"][1])), "reference", anchor=entry["c"][0][0])
            for entry in entries
        ]

    def _bibtex(self, keys: list[str]) -> str:
        parents = [each for key in keys for each in _PARENT.findall(self._entries[key].bibtex)]
        needed = (key for key in dict.fromkeys([*keys, *parents]) if key in self._entries)
        return "\n".join([*self._abbreviations, *(self._entries[key].bibtex for key in needed)])

    def _blame(self, cited: list[str], error: PandocError) -> InputError:
        problems = []
        for key in cited:
            try:
                pandoc(self._bibtex([key]), "--from=bibtex", "--to=csljson")
            except PandocError:
                message = f"The entry '{key}' is not valid BibTeX. Check its braces and commas."
                problems.append(self._entries[key].place.problem(message))
        style = Place("templates/citations.csl")
        return InputError(problems or style.problem(f"The citation style failed: {error}"))


def _citeproc(citations: list[str], keys: list[str], bibtex: str, style: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        entries, csl = Path(folder, "cited.bib"), Path(folder, "style.csl")
        entries.write_text(bibtex, encoding="utf-8")
        csl.write_text(style, encoding="utf-8")
        listed = json.dumps(", ".join(f"@{{{key}}}" for key in keys), ensure_ascii=False)
        source = "\n\n".join([f"---\nnocite: {listed}\n---", *citations])
        options = ["--citeproc", f"--bibliography={entries}", f"--csl={csl}"]
        return pandoc(source, "--from=markdown-raw_html", "--to=json", *options).decode()


def _inlines(items: list[dict[str, Any]]) -> Iterator[Inline]:
    """Pandoc's tree as ours."""
    for item in items:
        kind, content = item["t"], item.get("c", [])
        if kind == "Str":
            yield content
        elif kind in ("Space", "SoftBreak", "LineBreak"):
            yield " "
        elif kind in _STYLES:
            yield Styled(_STYLES[kind], list(_inlines(content)))
        elif kind == "Link" and content[2][0].startswith("http"):
            yield Link(content[2][0], list(_inlines(content[1])))
        elif kind == "Quoted":
            yield from ("“", *_inlines(content[1]), "”")
        elif kind == "Math":
            yield Math(content[1])
        elif kind == "Code":
            yield content[1]
        elif kind in ("Span", "Cite", "Link", "Div"):
            yield from _inlines(content[1])
        elif kind in ("Para", "Plain", "SmallCaps", "Underline"):
            yield from _inlines(content)
