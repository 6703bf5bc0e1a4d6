"""Puts the chapters and the author's prose in order, and numbers everything."""

import re
from collections import defaultdict
from pathlib import Path

from reportkit.chapter import outline
from reportkit.chapter.blocks import ResultRecord
from reportkit.problems import InputError, Problem
from reportkit.records.yaml_file import read_text
from reportkit.render import findings
from reportkit.render.bibliography import Bibliography
from reportkit.render.chapters import Blocks
from reportkit.render.contents import Contents, ExecutedChapter
from reportkit.render.document import Document, Part
from reportkit.render.fragments import Fragments
from reportkit.render.house import House, Templates
from reportkit.render.mentions import FLAG, NOT_BUILT, Mentions
from reportkit.render.nodes import (
    Equation,
    Figure,
    Heading,
    Node,
    Paragraph,
    Place,
    Quoted,
    Table,
    plain,
    walk,
)
from reportkit.render.pictures import PictureError, find_picture, read_picture
from reportkit.render.prose import Prose
from reportkit.resources import TEMPLATES

_KINDS = {Table: "tbl", Figure: "fig", Equation: "eq"}


def assemble(
    contents: Contents, fragments: Fragments, rehearsal: bool = False
) -> tuple[Document, list[Problem]]:
    """The document and its problems. A `rehearsal` reads the prose of omitted chapters too."""
    assembly = _Assembly(contents, fragments)
    return assembly.document(rehearsal), assembly.mentions.problems


class _Assembly:
    def __init__(self, contents: Contents, fragments: Fragments) -> None:
        self.contents, self.settings = contents, contents.settings
        self.templates = Templates(contents.folder)
        self.words = self.templates.wording()
        self.mentions = Mentions(contents, Bibliography(), fragments)
        self.mentions.problems += self.templates.unused()
        self.outline = outline.outline(contents.folder, self.settings)
        self._last = [part for part in self.outline if part.kind != "appendix"][-1]
        self.numbering = outline.Numbering(self.outline)
        self.summaries: list[Node] = []
        self.supporting: list[Node] = []
        self.results: dict[str, list[ResultRecord]] = defaultdict(list)
        for result in contents.results.values():
            self.results[result["chapter"]].append(result)
        self._read_bibliographies()

    def document(self, rehearsal: bool) -> Document:
        executed = {chapter.id: chapter for chapter in self.contents.chapters}
        body: list[Part] = []
        appendices: list[Part] = []
        for part in self.outline:
            if part.kind != "chapter":
                (appendices if part.kind == "appendix" else body).append(self._section(part))
            elif part.id in executed or rehearsal:
                body.append(self._chapter(part, executed.get(part.id)))
            else:
                self._omit(part)
        letter = self.numbering.supporting
        # The appendices take letters from this one on, so C may be among them.
        corrections = self._corrections("C" if letter == "A" else "R")
        if self.supporting:
            title = self.words["appendix_exhibits"]
            appendices.append(self._part("supporting", title, self.supporting, letter, True))
            letter = chr(ord(letter) + 1)
        if self.contents.data_notes:
            notes = Blocks(self.mentions, "data_notes", self.words).read(self.contents.data_notes)
            appendices.append(
                self._part("data_notes", self.words["data_notes"], notes, letter, True, letter)
            )
        front = [*corrections, *self._summary()]
        references = self._references()
        self.mentions.resolve()
        return Document(
            self._house(),
            [*front, *body, *references, *appendices],
            self.mentions.formulas,
            self.contents,
            self.templates,
            self.words,
            self.mentions.fragments,
        )

    def _read_bibliographies(self) -> None:
        folder, bibliography = self.contents.folder, self.mentions.bibliography
        for base in (TEMPLATES, folder / "templates"):
            for path in sorted(base.glob("references/*.bib")):
                bibliography.add(read_text(path), f"templates/references/{path.name}")
        if name := self.settings.bibliography.replace("\\", "/"):
            if (folder / name).is_file():
                bibliography.add(read_text(folder / name), name)
            else:
                self._refuse_setting(
                    "bibliography", f"There is no file '{name}' in the report folder."
                )

    def _refuse_setting(self, name: str, message: str) -> None:
        file = self.contents.folder / "report.yaml"
        lines = read_text(file).split("\n") if file.is_file() else []
        line = next((at for at, text in enumerate(lines, 1) if text.startswith(name)), None)
        self.mentions.problems.append(Problem(f"{name}: {message}", file.name, line=line))

    def _authored(self, path: Path | None, part: str) -> list[Node]:
        if path is None or not path.is_file():
            return []
        return Prose(self.mentions, f"text/{path.name}", part, authored=True).read(read_text(path))

    def _section(self, part: outline.Part) -> Part:
        title, nodes = _titled(self._authored(part.text, part.id))
        name = re.sub(r"[-_]+", " ", part.id).capitalize()
        number = part.number
        if part.id.startswith("acknowledg") and part.kind == "section" and part is self._last:
            number = self.numbering.names[f"sec:{part.id}"] = ""
        return self._part(part.id, title or name, nodes, number, part.kind == "appendix")

    def _chapter(self, part: outline.Part, chapter: ExecutedChapter | None) -> Part:
        blocks, nodes = Blocks(self.mentions, part.id, self.words), []
        if chapter:
            from reportkit.render.notebook import export

            nodes = _levelled(blocks.read(export(chapter.notebook)))
        nodes += findings.cautions(part.id, self.results[part.id], self.words)
        if closing := _levelled(self._authored(part.text, part.id)):
            untitled = not isinstance(closing[0], Heading)
            nodes += [*[Heading(2, [self.words["discussion"]])] * untitled, *closing]
        title = chapter.title if chapter and chapter.title else part.id
        self.summaries += findings.digest(title, blocks.summary)
        return self._without_supporting(self._part(part.id, title, nodes, part.number))

    def _without_supporting(self, part: Part) -> Part:
        """Move the exhibits that are meant for the appendix."""
        nodes = part.nodes
        if moved := [node for node in nodes if isinstance(node, Table | Figure) and node.appendix]:
            self.supporting += [Heading(2, list(part.heading.content)), *moved]
            part.nodes = [node for node in nodes if not any(node is each for each in moved)]
        return part

    def _omit(self, part: outline.Part) -> None:
        text = read_text(part.text) if part.text else ""
        for label in {f"sec:{part.id}", *re.findall(r"\{#((?:tbl|fig|eq|sec):[\w.-]+)", text)}:
            self.mentions.define(label, NOT_BUILT, Place())

    def _summary(self) -> list[Part]:
        path = self.contents.folder / "text" / f"{outline.SUMMARY}.md"
        title, nodes = _titled(self._authored(path, outline.SUMMARY))
        nodes += self.summaries
        quoted = (
            item for node in walk(nodes) if isinstance(node, Paragraph) for item in node.content
        )
        if any(isinstance(item, Quoted) and item.mark for item in quoted):
            nodes.append(Paragraph([f"{FLAG} {self.words['summary_flag_note']}"], "note"))
        numbers = {part.id: part.number for part in self.outline}
        built = [chapter.id for chapter in self.contents.chapters]
        if headlines := [
            r for id_ in numbers if id_ in built for r in self.results[id_] if r["headline"]
        ]:
            nodes.append(findings.headline_table(headlines, numbers, self.words))
        elif self.contents.omitted:
            self.mentions.define(findings.HEADLINE_LABEL, NOT_BUILT, Place())
        return [self._part(outline.SUMMARY, title or self.words["summary"], nodes)] if nodes else []

    def _corrections(self, letter: str) -> list[Part]:
        if not self.contents.corrections:
            return []
        name = outline.CORRECTIONS
        title, nodes = _titled(self._authored(self.contents.folder / "text" / f"{name}.md", name))
        nodes += Blocks(self.mentions, name, self.words).read(self.contents.corrections)
        part = self._part(name, title or self.words["corrections"], nodes, series=letter)
        return [self._without_supporting(part)]

    def _references(self) -> list[Part]:
        style = read_text(self.templates.path("citations.csl"))
        try:
            entries = self.mentions.bibliography.references(style, self.mentions.fragments)
        except InputError as error:
            self.mentions.problems += error.problems
            return []
        heading = Heading(1, [self.words["references"]], "references")
        return [Part(heading, [*entries])] if entries else []

    def _part(
        self,
        id_: str,
        title: str | Heading,
        nodes: list[Node],
        number: str = "",
        appendix: bool = False,
        series: str = "",
    ) -> Part:
        """Number a part's headings and exhibits. `series` is a letter to number the exhibits by."""
        heading = title if isinstance(title, Heading) else Heading(1, [title])
        label, alias = f"sec:{id_}", heading.anchor
        heading.level, heading.anchor = 1, label
        heading.number = f"{self.words['appendix']} {number}." if appendix else number
        name = (
            self.numbering.names.get(label) or heading.number.rstrip(".") or plain(heading.content)
        )
        self.mentions.define(label, name, heading.place)
        if alias and alias != label:
            self.mentions.define(alias, name, heading.place, anchor=label)
        sections, section = 0, name
        for at, node in enumerate(walk(_levelled(nodes))):
            if isinstance(node, Heading):
                if node.level == 2 and number and id_ != "supporting":
                    sections += 1
                    node.number = f"{number}.{sections}"
                    section = f"{self.words['section']} {node.number}"
                node.anchor = node.anchor or f"part:{id_}.{at}"
                self.mentions.define(node.anchor, section, node.place)
            elif isinstance(node, Table | Figure | Equation) and not node.name:
                self._number(node, f"{_KINDS[type(node)]}:{id_}.-{at}", series or id_)
        return Part(heading, nodes)

    def _number(self, exhibit: Table | Figure | Equation, spare_label: str, part: str) -> None:
        captioned = not isinstance(exhibit, Equation) and bool(exhibit.caption)
        if not (exhibit.anchor or captioned):
            return
        exhibit.anchor = exhibit.anchor or spare_label
        moved = not isinstance(exhibit, Equation) and exhibit.appendix
        exhibit.name = self.numbering.add(exhibit.anchor, part, appendix=moved)
        self.mentions.define(exhibit.anchor, exhibit.name, exhibit.place)
        # A photograph that the author added is not simulated.
        photo = isinstance(exhibit, Figure) and exhibit.place.line is not None
        if self.settings.simulated and not isinstance(exhibit, Equation) and not photo:
            stop = "" if plain(exhibit.caption).endswith((".", "?", "!")) else "."
            exhibit.caption.append(f"{stop} {self.words['simulated_caption']}")

    def _house(self) -> House:
        settings, omitted, logo = self.settings, self.contents.omitted, None
        if settings.logo:
            try:
                logo = read_picture(
                    find_picture(settings.logo, self.contents.folder), self.mentions.fragments
                )
            except PictureError as error:
                self._refuse_setting("logo", str(error))
        states = {"simulated": settings.simulated, "draft": settings.draft, "partial": omitted}
        details = {"partial": f" {', '.join(omitted)}."}
        named = ("title", "subtitle", "agency", "authors", "report_number", "date", "notice")
        return House(
            **{
                name: getattr(settings, name)
                for name in (*named, "color", "paper", "draft", "simulated")
            },
            season=str(settings.season),
            logo=logo,
            marks=[self.words[f"{state}_mark"] for state in states if states[state]],
            warnings=[
                self.words[f"{state}_warning"] + details.get(state, "")
                for state in states
                if states[state]
            ],
        )


def _titled(nodes: list[Node]) -> tuple[Heading | None, list[Node]]:
    if nodes and isinstance(first := nodes[0], Heading) and first.level == 1:
        return first, nodes[1:]
    return None, nodes


def _levelled(nodes: list[Node]) -> list[Node]:
    """Put headings below the part's title and skip no level, as screen readers need."""
    open_levels: list[int] = []
    for node in walk(nodes):
        if isinstance(node, Heading):
            open_levels = [level for level in open_levels if level < node.level] + [node.level]
            node.level = min(len(open_levels) + 1, 5)
    return nodes
