"""Markdown to the document's nodes: the author's files, markdown cells and chapters' sentences."""

import base64
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import ascii_lowercase
from typing import Any
from urllib.parse import unquote

from markdown_it.tree import SyntaxTreeNode as Syntax

from reportkit.chapter.blocks import Value
from reportkit.chapter.sentences import PLACEHOLDER
from reportkit.problems import InputError
from reportkit.render import nodes
from reportkit.render.mathematics import spoken, upright
from reportkit.render.mentions import Mentions
from reportkit.render.nodes import Inline, Node, Place, plain
from reportkit.render.pictures import PictureError, find_picture, read_picture
from reportkit.render.syntax import BAR, CITATION_KEY, INDENT, attributes, parse

_STYLES: dict[str, Any] = {"em": "emphasis", "strong": "strong", "s": "struck"}
_CAPTION = re.compile(r"(?:Table)?:\s+")
_RESTORED = str.maketrans({BAR: "|", INDENT: None})
_NUMBER = re.compile(r"[-−]?(?:0|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d*)(?:\.\d+)?%?")


class Prose:
    """Reads one piece of markdown.

    The author's own files (`authored`) may quote `{{ results }}`, and their problems have lines.
    """

    def __init__(
        self,
        mentions: Mentions,
        file: str,
        chapter: str = "",
        values: Sequence[Value] = (),
        authored: bool = False,
    ) -> None:
        self._mentions = mentions
        self._file, self._chapter, self._values, self._authored = file, chapter, values, authored
        self._line = 1
        self._footnotes: dict[int, Syntax] = {}
        self._within_note = False
        self._attachments: dict[str, dict[str, Any]] = {}

    def read(self, markdown: str, attachments: dict[str, Any] | None = None) -> list[Node]:
        """`attachments` are the pictures that were pasted into a notebook's cell."""
        tree, self._attachments = parse(markdown), attachments or {}
        if tree.children and tree.children[-1].type == "footnote_block":
            self._footnotes = {note.meta["id"]: note for note in tree.children[-1].children}
        return self._blocks(tree.children)

    def phrase(self, markdown: str) -> list[Inline]:
        """Markdown that is one run of text, such as a caption."""
        return self._inlines(parse(markdown, inline=True).children[0])

    def _place(self, syntax: Syntax | None = None) -> Place:
        before = syntax.meta.get("lines_before", 0) if syntax else 0
        return Place(self._file, self._line + before if self._authored else None)

    def _refuse(self, message: str, syntax: Syntax | None = None, warning: bool = False) -> None:
        self._mentions.problems.append(self._place(syntax).problem(message, warning))

    def _blocks(self, children: list[Syntax]) -> list[Node]:
        captions = _captions(children)
        read: list[Node] = []
        for child in children:
            if not any(child is caption for caption in captions.values()):
                self._line = child.map[0] + 1 if child.map else self._line
                read.extend(self._block(child, captions.get(id(child))))
        return read

    def _block(self, syntax: Syntax, caption: Syntax | None) -> Iterator[Node]:
        place = self._place()
        match syntax.type:
            case "heading":
                inline = syntax.children[0]
                if content := self._inlines(inline):
                    label = self._label(inline, "sec")
                    yield nodes.Heading(int(syntax.tag[1]), content, label, place=place)
            case "paragraph":
                yield from self._paragraph(syntax.children[0])
            case "bullet_list" | "ordered_list":
                items = [self._blocks(item.children) for item in syntax.children]
                ordered = syntax.type == "ordered_list"
                yield nodes.Listing(items, int(syntax.attrs.get("start", 1)) if ordered else None)
            case "blockquote":
                yield nodes.Quotation(self._blocks(syntax.children))
            case "fence" | "code_block":
                yield nodes.Verbatim(self._filled(syntax.content).rstrip("\n"))
            case "math_block" | "math_block_label":
                math = self._formula(syntax, display=True)
                label = syntax.info if syntax.info.startswith("eq:") else ""
                yield nodes.Equation(math, spoken(math.tex), label, place=place)
            case "table":
                yield self._table(syntax, caption)

    def _paragraph(self, inline: Syntax) -> Iterator[Node]:
        """A paragraph, cut around any picture or displayed formula in it."""
        run: list[Syntax] = []
        for child in [*inline.children, None]:
            if child is not None and child.type not in ("image", "math_inline_double"):
                run.append(child)
                continue
            if content := self._run(run):
                yield nodes.Paragraph(content, authored=self._authored)
            run = []
            if child is not None and child.type == "image":
                yield from self._figure(child)
            elif child is not None:
                math = self._formula(child, display=True)
                yield nodes.Equation(math, spoken(math.tex), place=self._place())

    def _figure(self, image: Syntax) -> Iterator[nodes.Figure]:
        following = image.next_sibling
        given = (
            attributes(following.content) if following and following.type == "attributes" else {}
        )
        name, caption = unquote(str(image.attrs["src"])), self._inlines(image)
        pasted = self._attachments.get(name.removeprefix("attachment:"))
        if pasted and plain(caption) == name.removeprefix("attachment:"):
            caption = []  # the file's name, which Jupyter put there
        label = self._checked_label(given.get("label", ""), "fig")
        if not given.get("alt"):
            self._refuse(
                f"Describe '{name}' for readers who cannot see it: "
                f'![Caption]({name}){{alt="What the picture shows"}}.',
                warning=bool(caption or pasted),
            )
        width = re.fullmatch(r"(100|[1-9]\d?)%", given.get("width", ""))
        if "width" in given and not width:
            self._refuse("Give a picture's width as a share of the page, such as width=60%.")
        for unknown in given.keys() - {"label", "alt", "width"}:
            self._refuse(f"A picture has no setting '{unknown}'. Choose from: alt, width.")
        try:
            picture = self._picture(name, pasted)
        except PictureError as error:
            self._refuse(str(error))
            picture = nodes.Picture(b"", "png", 1, 1)  # so that references to it are not blamed too
        alt, share = (
            given.get("alt") or plain(caption) or "Picture",
            int(width[1]) / 100 if width else None,
        )
        yield nodes.Figure(picture, alt, caption, label, share=share, place=self._place())

    def _picture(self, name: str, pasted: dict[str, Any] | None) -> nodes.Picture:
        fragments = self._mentions.fragments
        if not pasted:
            return read_picture(find_picture(name, self._mentions.contents.folder), fragments)
        text = "".join(next(iter(pasted.values())))
        data = text.encode() if text.lstrip().startswith("<") else base64.b64decode(text)
        return read_picture(Path(name.partition(":")[2]), fragments, data)

    def _table(self, syntax: Syntax, caption: Syntax | None) -> nodes.Table:
        place, rows = self._place(), []
        header, *body = (row for section in syntax.children for row in section.children)
        headings = [self._inlines(cell.children[0]) for cell in header.children]
        for row in body:
            self._line = row.map[0] + 1 if row.map else self._line
            rows.append([self._cell(cell.children[0]) for cell in row.children])
        columns = []
        for at, (heading, cell) in enumerate(zip(headings, header.children, strict=True)):
            alignment = str(cell.attrs.get("style", ""))
            filled = [row[at].number is not None for row in rows if row[at].content]
            numeric = "right" in alignment if alignment else at > 0 and bool(filled) and all(filled)
            columns.append(nodes.Column(heading, numeric))
        table = nodes.Table(columns, rows, place=place)
        # A header is repeated on each page, and a footnote cannot be.
        for heading in headings:
            heading[:] = _as_table_notes(heading, table.notes)
        if caption:
            self._line = caption.map[0] + 1 if caption.map else self._line
            first, *rest = self._inlines(caption.children[0])
            table.caption = [_CAPTION.sub("", f"{first} ", count=1)[:-1], *rest]
            table.anchor = self._label(caption.children[0], "tbl")
        return table

    def _cell(self, inline: Syntax) -> nodes.Cell:
        content = self._inlines(inline)
        text = plain(content)
        if not _NUMBER.fullmatch(text):
            return nodes.Cell(content)
        digits = text.replace(",", "").replace("−", "-")
        return nodes.Cell(content, float(digits.replace("%", "e-2")))

    def _label(self, inline: Syntax, kind: str) -> str:
        written = [child.content for child in inline.children if child.type == "attributes"]
        return self._checked_label(
            attributes(written[-1]).get("label", "") if written else "", kind
        )

    def _checked_label(self, label: str, kind: str) -> str:
        if label and not re.fullmatch(rf"{kind}:\w+(?:[.-]+\w+)*", label):
            self._refuse(f"Write this label as #{kind}:name, in letters, digits and hyphens.")
            return ""
        if label and self._chapter and not self._authored and "." not in label:
            # One notebook may make several chapters.
            return label.replace(":", f":{self._chapter}.", 1)
        return label

    def _inlines(self, parent: Syntax) -> list[Inline]:
        return self._run(parent.children)

    def _run(self, children: list[Syntax]) -> list[Inline]:
        return nodes.tidied(item for child in children for item in self._inline(child))

    def _inline(self, syntax: Syntax) -> Iterator[Inline]:
        kind, mentions = syntax.type, self._mentions
        if kind in ("text", "text_special"):
            for at, part in enumerate(PLACEHOLDER.split(syntax.content.translate(_RESTORED))):
                if at % 2 and int(part) < len(self._values):
                    yield mentions.value(self._values[int(part)], self._chapter, self._place())
                else:
                    yield f"⟦{part}⟧" if at % 2 else part
        elif kind in _STYLES:
            inner = (item for child in syntax.children for item in self._inline(child))
            yield nodes.Styled(_STYLES[kind], list(inner))
        elif kind in ("raised", "lowered"):
            yield nodes.Styled(
                "raised" if kind == "raised" else "lowered", self.phrase(syntax.content)
            )
        elif kind == "softbreak":
            yield " "
        elif kind == "hardbreak":
            yield nodes.LineBreak()
        elif kind == "code_inline":
            yield nodes.Styled("code", [self._filled(syntax.content)])
        elif kind in ("math_inline", "math_inline_double"):
            yield self._formula(syntax)
        elif kind == "image":
            self._refuse("Put a picture in a paragraph of its own.")
        elif kind == "footnote_ref":
            yield from self._footnote(syntax)
        elif kind == "reference":
            yield mentions.reference(syntax.content, self._chapter, self._place(syntax))
        elif kind == "live" and self._authored:
            yield mentions.live(syntax.content.replace(BAR, "|"), self._place(syntax))
        elif kind == "unclosed" and self._authored:
            self._refuse(
                r"This {{ has no closing }}. For braces that are only text, write \{\{.", syntax
            )
        elif kind in ("link", "citation") or (
            kind == "author" and syntax.content in mentions.bibliography
        ):
            try:
                yield self._link(syntax) if kind == "link" else self._citation(syntax)
            except InputError as error:
                mentions.problems.extend(error.problems)
        elif kind in ("live", "unclosed", "author", "misspelled"):
            if self._authored and (message := self._mistake(syntax)):
                self._refuse(rf"{message} For an @ that is only text, write \@.", syntax)
            yield self._filled(syntax.markup)

    def _mistake(self, syntax: Syntax) -> str:
        """What is wrong with a word after @, if it was surely meant as a reference or citation."""
        word = syntax.content
        if syntax.type == "misspelled":
            kind, name = re.split("[:-]", word, maxsplit=1)
            return f"Write '@{word}' as '@{kind.lower().replace('tab', 'tbl')}:{name}'."
        advice = self._mentions.bibliography.advice(word) if word[0].isalpha() else ""
        meant = advice or re.search(r"[^\W\d][_:-]?(?:1[89]|20)\d\d", word)
        return f"There is no reference '{word}'.{advice}" if meant else ""

    def _link(self, syntax: Syntax) -> Inline:
        address, content = str(syntax.attrs["href"]), self._inlines(syntax)
        if address.startswith("#ref-"):
            return self._mentions.bibliography.link(content, unquote(address[5:]), self._place())
        address = self._filled(unquote(address)) if "%E2%9F%A6" in address else address
        if not re.match(r"(?:https?|ftp|mailto|tel):", address, re.IGNORECASE):
            message = f"The link to '{unquote(address)}' is printed as text: it is no web address."
            self._refuse(message, warning=True)
            return nodes.Reference(content)
        return nodes.Link(address, [plain(content) or address])

    def _citation(self, syntax: Syntax) -> Inline:
        keys = re.findall(rf"(?<!\w)@({CITATION_KEY})", syntax.markup)
        written = self._filled(syntax.markup)
        return self._mentions.bibliography.citation(written, keys, self._place(syntax))

    def _footnote(self, syntax: Syntax) -> Iterator[Inline]:
        # Taken out while it is read, in case it refers to itself.
        if note := self._footnotes.pop(syntax.meta["id"], None):
            line, nested, self._within_note = self._line, self._within_note, True
            content = nodes.tidied(self._run_on(self._blocks(note.children)))
            self._line, self._footnotes[syntax.meta["id"]], self._within_note = line, note, nested
            # Word allows no note within a note.
            yield from (" [", *content, "]") if nested else [nodes.Footnote(content)]

    def _run_on(self, blocks: list[Node]) -> Iterator[Inline]:
        """A footnote's blocks as one paragraph."""
        for block in blocks:
            match block:
                case nodes.Paragraph() | nodes.Heading():
                    yield from (*block.content, " ")
                case nodes.Listing():
                    for number, item in enumerate(block.items, block.start or 1):
                        yield "• " if block.start is None else f"({number}) "
                        yield from self._run_on(item)
                case nodes.Quotation():
                    yield from self._run_on(block.nodes)
                case nodes.Verbatim():
                    yield from (nodes.Styled("code", [" ".join(block.text.split())]), " ")
                case nodes.Equation():
                    yield from (self._mentions.formula(block.math.tex, self._place()), " ")
                case _:
                    self._refuse("A footnote cannot hold a table or a picture. Put it in the text.")

    def _formula(self, syntax: Syntax, display: bool = False) -> nodes.Math:
        tex = self._filled(syntax.content, in_tex=True)
        if self._authored:  # braces are TeX's too, so only a dotted name is taken for a result
            tex = re.sub(
                r"\{\{(\s*[\w-]+(?:\.[\w-]+){2,}[\s|\w]*)\}\}",
                lambda live: upright(plain([self._mentions.live(live[1], self._place())])),
                tex,
            )
        return self._mentions.formula(tex, self._place(), display)

    def _filled(self, text: str, in_tex: bool = False) -> str:
        """The text with its values in place, where only plain words can stand."""

        def words(found: re.Match[str]) -> str:
            if int(found[1]) >= len(self._values):
                return found[0]
            value = self._values[int(found[1])]["text"]
            return upright(value) if in_tex else value

        return PLACEHOLDER.sub(words, text.translate(_RESTORED))


def _as_table_notes(content: list[Inline], notes: list[list[Inline]]) -> list[Inline]:
    """The content with a letter for each footnote, whose words are added to `notes`."""
    marked: list[Inline] = []
    for item in content:
        if isinstance(item, nodes.Footnote):
            letter = nodes.Styled("raised", [ascii_lowercase[len(notes) % 26]])
            notes.append([letter, " ", *item.content])
            item = letter
        elif isinstance(item, nodes.Styled):
            item = nodes.Styled(item.style, _as_table_notes(item.content, notes))
        marked.append(item)
    return marked


def _captions(children: list[Syntax]) -> dict[int, Syntax]:
    """By table, the `Table: …` paragraph just above it, or else just below."""
    captions: dict[int, Syntax] = {}
    for table in (child for child in children if child.type == "table"):
        for beside in (table.previous_sibling, table.next_sibling):
            if (
                beside
                and beside.type == "paragraph"
                and _CAPTION.match(beside.children[0].content)
                and not any(beside is taken for taken in captions.values())
            ):
                captions[id(table)] = beside
                break
    return captions
