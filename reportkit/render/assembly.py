"""Puts the chapters and the author's prose in order, and numbers everything."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from reportkit.chapter import outline
from reportkit.chapter.blocks import ResultRecord
from reportkit.problems import InputError, Problem
from reportkit.records.yaml_file import read_text
from reportkit.render import provenance, shaping, summary
from reportkit.render.bibliography import Bibliography
from reportkit.render.cautions import limitations
from reportkit.render.chapters import Blocks
from reportkit.render.contents import Contents, ExecutedChapter
from reportkit.render.copyediting import copyedit
from reportkit.render.document import Document, Part
from reportkit.render.editing import filled, section_end
from reportkit.render.fragments import Fragments
from reportkit.render.house import House, Templates
from reportkit.render.mentions import NOT_BUILT, Mentions
from reportkit.render.nodes import (
    Equation,
    Figure,
    Heading,
    Inline,
    Node,
    Paragraph,
    Place,
    Quoted,
    Reference,
    ReviewOnly,
    Table,
    inlines,
    plain,
    runs_of,
    walk,
)
from reportkit.render.pictures import PictureError, find_picture, read_picture
from reportkit.render.proofreading import proofread
from reportkit.render.prose import Prose
from reportkit.resources import TEMPLATES

_KINDS = {Table: "tbl", Figure: "fig", Equation: "eq"}
_NOTES, _SUPPORTING = "data_notes", "sec:supporting"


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
        self.mentions.problems += outline.doubtful_files(contents.folder, self.settings)
        self.outline = outline.outline(contents.folder, self.settings)
        self._last = [part for part in self.outline if part.kind != "appendix"][-1:]
        self.numbering = outline.Numbering(self.outline)
        self.summaries: list[Node] = []
        self._possible: set[str] = set()  # labels of what another season might print
        self.results: dict[str, list[ResultRecord]] = defaultdict(list)
        for result in contents.results.values():
            self.results[result["chapter"]].append(result)
        self._read_bibliographies()

    def document(self, rehearsal: bool) -> Document:
        parts = self._read(rehearsal)
        self._arrange(parts)
        copyedit(parts, self.mentions, self.words, self.templates.scientific_names())
        parts = self._in_order(parts)
        for part in parts:
            self._number_part(part)
        nodes = [node for part in parts for node in (part.heading, *part.nodes)]
        printed = list(_references(nodes))
        at = next((at for at, part in enumerate(parts) if part.kind == "appendix"), len(parts))
        parts[at:at] = self._literature(printed)
        self.mentions.resolve(printed)
        unprinted = [node.node for node in nodes if isinstance(node, ReviewOnly)]
        self.mentions.resolve(_references(unprinted), printed=False)
        return Document(
            self._house(),
            parts,
            self.mentions.formulas,
            self.contents,
            self.templates,
            self.words,
            self.mentions.fragments,
            self.mentions.names(),
        )

    def _read(self, rehearsal: bool) -> list[Part]:
        executed = {chapter.id: chapter for chapter in self.contents.chapters}
        parts = []
        for part in self.outline:
            if part.kind != "chapter":
                parts.append(self._section(part))
            elif part.id in executed or rehearsal:
                parts.append(self._chapter(part, executed.get(part.id)))
            else:
                self._omit(part)
        chapters = [part for part in parts if part.kind == "chapter"]
        notes = Blocks(self.mentions, _NOTES, self.words).read(self.contents.data_notes)
        notes += provenance.reconciliation(chapters, self.mentions.aliases, self.words)
        notes += provenance.entered(chapters, self.results, self.words)
        parts.append(_part(_NOTES, self.words["data_notes"], notes, "appendix"))
        return [*self._corrections(), self._summary(chapters), *parts]

    def _arrange(self, parts: list[Part]) -> None:
        """Leave out and move what report.yaml says to."""
        for part in parts:
            shaping.label_sections(part)
        labels = shaping.labels_of(node for part in parts for node in (part.heading, *part.nodes))
        self.mentions.bind([*labels, *self.mentions.aliases])
        unread = {*self.contents.omitted, *outline.left_out(self.contents.folder, self.settings)}
        self._possible |= {summary.LABEL, provenance.ACCOUNTS, provenance.ENTERED, _SUPPORTING}

        def excused(label: str) -> bool:
            part = label.partition(":")[2].partition(".")[0]
            unbuilt = self.contents.omitted and part in (_NOTES, outline.CORRECTIONS)
            return bool(unbuilt) or part in unread or label in self._possible

        layout = shaping.Layout(parts, excused, self._refuse_setting)
        layout.apply(self.settings)
        self.mentions.gone |= layout.gone
        if _SUPPORTING in self.settings.leave_out:
            for part in parts:
                self.mentions.gone.update(shaping.labels_of(_take_supporting(part)))

    def _in_order(self, parts: list[Part]) -> list[Part]:
        """With the appendix of supporting exhibits, and without the report's own empty parts."""
        supporting: list[Node] = []
        for part in sorted(parts, key=lambda part: part.kind == "corrections"):
            if moved := _take_supporting(part):
                for heading in (node for node in moved if isinstance(node, Heading)):
                    heading.level += 1
                anchor = f"{_SUPPORTING}.-{len(supporting)}"
                supporting += [Heading(2, list(part.heading.content), anchor), *moved]
        notes = [part for part in parts if part.id == _NOTES and part.nodes]
        if not notes:  # a check has none yet, and the author may refer to them
            for label in (f"sec:{_NOTES}", provenance.ACCOUNTS, provenance.ENTERED):
                self.mentions.define(label, NOT_BUILT, Place())
        own = [_part("supporting", self.words["appendix_exhibits"], supporting, "appendix")]
        appendices = (own if supporting else []) + notes
        for at, part in enumerate(appendices):
            part.number = chr(ord(self.numbering.supporting) + at)
        kept = [p for p in parts if p.id != _NOTES and (p.nodes or p.kind != "summary")]
        return kept + appendices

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
        file = f"text/{path.name}"
        text, problems = proofread(read_text(path), file)
        self.mentions.problems += problems
        return Prose(self.mentions, file, part, authored=True).read(text)

    def _section(self, part: outline.Part) -> Part:
        title, nodes = _titled(self._authored(part.text, part.id))
        name = re.sub(r"[-_]+", " ", part.id).capitalize()
        number = part.number
        if part.id.startswith("acknowledg") and part.kind == "section" and part in self._last:
            number = self.numbering.names[f"sec:{part.id}"] = ""
        return _part(part.id, title or name, nodes, part.kind, number)

    def _chapter(self, part: outline.Part, chapter: ExecutedChapter | None) -> Part:
        blocks, nodes, words = Blocks(self.mentions, part.id, self.words), [], self.words
        if chapter:
            from reportkit.render.notebook import export, possible_labels

            nodes = shaping.findings_first(shaping.levelled(blocks.read(export(chapter.notebook))))
            if self.settings.leave_out or self.settings.move:
                self._possible |= possible_labels(chapter.notebook, part.id)
        self._possible |= {f"sec:{part.id}.limitations", f"sec:{part.id}.cautions"}
        quoted = {item.result for item in _inlines(nodes) if isinstance(item, Quoted)}
        closing = Heading(2, [words["cautions"]], f"sec:{part.id}.cautions")
        nodes += [closing, *limitations(self.results[part.id], quoted, words)]
        text = shaping.levelled(self._authored(part.text, part.id))
        nodes = shaping.with_authors_text(nodes, text, words["discussion"])
        start = next(at for at, node in enumerate(nodes) if node is closing)
        end = section_end(nodes, start)
        nodes = nodes[:start] + nodes[end:] + (nodes[start:end] if end > start + 1 else [])
        self.summaries += blocks.summary
        title = chapter.title if chapter and chapter.title else part.id
        return _part(part.id, title, nodes, "chapter", part.number)

    def _omit(self, part: outline.Part) -> None:
        text = read_text(part.text) if part.text else ""
        for label in {f"sec:{part.id}", *re.findall(r"\{#((?:tbl|fig|eq|sec):[\w.-]+)", text)}:
            self.mentions.define(label, NOT_BUILT, Place())

    def _summary(self, chapters: list[Part]) -> Part:
        path = self.contents.folder / "text" / f"{outline.SUMMARY}.md"
        title, nodes = _titled(self._authored(path, outline.SUMMARY))
        results = [result for part in chapters for result in self.results[part.id]]
        table = summary.summary_table(results, {p.id: p.number for p in chapters}, self.words)
        cited = any(each.label.endswith("headline") for each in _references(nodes))
        told = _quoted(nodes)
        self.summaries = [each for each in self.summaries if not told & _quoted([each])]
        if not told:  # else the author has said what matters
            said = _quoted(self.summaries)
            self.summaries[:0] = summary.findings(results, said, len(self.summaries), self.words)
        if table and not cited:
            pointer = filled(self.words["summary_lead"], table=Reference(label=summary.LABEL))
            self.summaries.append(Paragraph(pointer))
        elif not table and self.contents.omitted:
            self.mentions.define(summary.LABEL, NOT_BUILT, Place())
        nodes += shaping.run_together(self.summaries) + ([table] if table else [])
        return _part(outline.SUMMARY, title or self.words["summary"], nodes, "summary")

    def _corrections(self) -> list[Part]:
        if not self.contents.corrections:
            return []
        name = outline.CORRECTIONS
        title, nodes = _titled(self._authored(self.contents.folder / "text" / f"{name}.md", name))
        nodes += Blocks(self.mentions, name, self.words).read(self.contents.corrections)
        return [_part(name, title or self.words["corrections"], nodes, "corrections")]

    def _literature(self, printed: list[Reference]) -> list[Part]:
        style = read_text(self.templates.path("citations.csl"))
        try:
            entries = self.mentions.bibliography.references(style, self.mentions.fragments, printed)
        except InputError as error:
            self.mentions.problems += error.problems
            return []
        self.mentions.problems += self.mentions.bibliography.ambiguous()
        heading = Heading(1, [self.words["references"]], "references")
        return [Part(heading, [*entries], "references", "references")] if entries else []

    def _number_part(self, part: Part) -> None:
        heading, number, words = part.heading, part.number, self.words
        heading.number = f"{words['appendix']} {number}." if part.kind == "appendix" else number
        name = self.numbering.names.get(heading.anchor) or heading.number.rstrip(".")
        section = name = name or plain(heading.content)
        self._define(heading, name)
        series = number if part.kind == "appendix" else part.id
        if part.kind == "corrections":  # C may be among the appendices' letters
            series = "C" if self.numbering.supporting == "A" else "R"
        sections = 0
        for at, node in enumerate(walk(shaping.levelled(part.nodes))):
            if isinstance(node, Heading):
                if node.level == 2 and number and part.id != "supporting":
                    sections += 1
                    node.number = f"{number}.{sections}"
                    section = f"{words['section']} {node.number}"
                self._define(node, section)
            elif isinstance(node, Table | Figure | Equation):
                self._number(node, f"{_KINDS[type(node)]}:{part.id}.-{at}", series)

    def _define(self, heading: Heading, name: str) -> None:
        self.mentions.define(heading.anchor, name, heading.place)
        self.mentions.aliases.update(dict.fromkeys(heading.aliases, heading.anchor))

    def _number(self, exhibit: Table | Figure | Equation, spare_label: str, part: str) -> None:
        captioned = not isinstance(exhibit, Equation) and bool(exhibit.caption)
        if not (exhibit.anchor or captioned):
            return
        exhibit.anchor = exhibit.anchor or spare_label
        exhibit.name = self.numbering.add(exhibit.anchor, part)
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


def _quoted(nodes: list[Node]) -> set[str]:
    """The ids of the results in these paragraphs."""
    runs = (node.content for node in nodes if isinstance(node, Paragraph))
    return {each.result for run in runs for each in inlines(run) if isinstance(each, Quoted)} - {""}


def _titled(nodes: list[Node]) -> tuple[Heading | None, list[Node]]:
    if nodes and isinstance(first := nodes[0], Heading) and first.level == 1:
        return first, nodes[1:]
    return None, nodes


def _part(id_: str, title: str | Heading, nodes: list[Node], kind: str, number: str = "") -> Part:
    heading = title if isinstance(title, Heading) else Heading(1, [title])
    heading.aliases += [heading.anchor] if heading.anchor not in ("", f"sec:{id_}") else []
    heading.level, heading.anchor = 1, f"sec:{id_}"
    nodes = shaping.levelled(nodes)
    for at, node in enumerate(nodes):
        # So that an exhibit which the author gave no label can still be cited.
        if isinstance(node, Table | Figure) and node.caption and not node.anchor:
            node.anchor = f"{_KINDS[type(node)]}:{id_}.-{at}-"
    return Part(heading, nodes, id_, kind, number)


def _take_supporting(part: Part) -> list[Node]:
    """Remove from the part, and give, whatever is meant for the appendix."""
    moved = [node for node in part.nodes if getattr(node, "appendix", False)]
    part.nodes = [node for node in part.nodes if not getattr(node, "appendix", False)]
    sections, part.supporting = part.supporting, []
    return moved + sections


def _inlines(nodes: list[Node]) -> Iterator[Inline]:
    return (item for node in walk(nodes) for run in runs_of(node) for item in inlines(run))


def _references(nodes: list[Node]) -> Iterator[Reference]:
    return (item for item in _inlines(nodes) if isinstance(item, Reference))
