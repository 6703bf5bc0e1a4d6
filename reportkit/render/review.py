"""review.html: the report with its code, its intermediate results and every result's working."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from html import escape, unescape
from pathlib import Path

from markupsafe import Markup
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from reportkit.chapter.blocks import Explanation, Extract, ResultRecord, Working
from reportkit.render import nodes
from reportkit.render.bibliography import Bibliography
from reportkit.render.document import Document
from reportkit.render.html import Page, href, scrolling, to_mathml
from reportkit.render.mentions import Mentions
from reportkit.render.nodes import Math, Node
from reportkit.render.pictures import data_address, drawing
from reportkit.render.prose import Prose

_TERMINAL_COLORS = re.compile(r"\x1b\[[\d;]*[a-zA-Z]")
_ROW = re.compile(r"<tr\b.*?</tr>", re.DOTALL)
_CELL = re.compile(r"<t[hd]\b([^>]*)>(.*?)</t[hd]>", re.DOTALL)
_GIST = 90


def write_review(document: Document, path: Path) -> None:
    path.write_text(review_page(document), encoding="utf-8", newline="\n")


def review_page(document: Document) -> str:
    page = _ReviewPage(document)
    chapters: dict[str, list[ResultRecord]] = defaultdict(list)
    titles = {chapter.id: chapter.title for chapter in document.contents.chapters}
    for result in document.contents.results.values():
        chapters[result["chapter"]].append(result)
    panels = [
        *map(page.explanation, document.contents.results.values()),
        *(_extract(key, rows) for key, rows in document.contents.extracts.items()),
    ]
    return page.write(
        results=[
            (titles.get(id_, id_), len(each), Markup(page.index(each)))
            for id_, each in chapters.items()
        ],
        explanations=Markup("\n".join(panels)),
    )


def _extract(key: str, extract: Extract) -> str:
    """Stored once. The page's script copies it into an explanation as that is opened."""
    # End tags are optional here, and would be half of the size.
    head = "".join(f'<th scope="col">{escape(name, False)}' for name in extract["columns"])
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(cell, False)}" for cell in row) for row in extract["rows"]
    )
    grid = f"<table><thead><tr>{head}</thead><tbody>{body}</tbody></table>"
    more = f'<p class="note">And {extract["more"]:,} more.</p>' if extract["more"] else ""
    source = escape(extract["source"])
    return (
        f'<section class="explanation" id="rows:{key}" tabindex="-1" aria-label="{source}">'
        f'<a class="close" href="#closed">Close</a><h2>{source}</h2>'
        f'<div class="extract">{scrolling(grid, extract["source"])}{more}</div></section>'
    )


def _steps(explanation: Explanation) -> Iterator[Working]:
    yield from explanation.get("steps", ())
    for each in explanation.get("inputs", ()):
        yield from _steps(each)


def _link(result: str, html: str) -> str:
    return f'<a class="result" href="{href(f"explain:{result}")}">{html}</a>'


def _bullets(lines: list[str], kind: str) -> str:
    items = "".join(f"<li>{escape(line, False)}</li>" for line in lines)
    return f'<ul class="{kind}">{items}</ul>' if lines else ""


class _ReviewPage(Page):
    template = "review.html"

    def __init__(self, document: Document) -> None:
        self._results = document.contents.results
        self._several_sites = len({each["site"] for each in self._results.values()} - {""}) > 1
        # Notes for reviewers are not part of the report: their faults must not stop it, nor their
        # citations enter its references.
        notes = Mentions(document.contents, Bibliography(), document.fragments)
        self._asides = {
            node: Prose(notes, "").read(node.markdown)
            for node in document.nodes()
            if isinstance(node, nodes.Aside)
        }
        asides = nodes.walk(each for aside in self._asides.values() for each in aside)
        runs = (run for node in asides for run in nodes.runs_of(node))
        notes.resolve((each for run in runs for each in nodes.references(run)), printed=False)
        steps = (
            step for result in self._results.values() for step in _steps(result["explanation"])
        )
        workings = [Math(tex, True) for tex in {step["tex"]: 0 for step in steps} if tex]
        super().__init__(
            document, to_mathml([*document.formulas, *notes.formulas, *workings], document)
        )
        sources = (node.code for node in document.nodes() if isinstance(node, nodes.Calculation))
        self._code = document.fragments.convert("code", "pygments", sources, _highlighted)

    def quoted(self, value: nodes.Quoted) -> str:
        text = super().quoted(value)
        return _link(value.result, text) if value.result and text.strip() else text

    def block(self, node: Node) -> str:
        if isinstance(node, nodes.Aside):
            # A note's headings would break the order of the report's own.
            blocks = (
                nodes.Paragraph([nodes.Styled("strong", each.content)])
                if isinstance(each, nodes.Heading)
                else each
                for each in self._asides[node]
            )
            return f'<div class="aside">{self.blocks(blocks)}</div>'
        if isinstance(node, nodes.ReviewOnly):
            return self._unprinted(node.node)
        if isinstance(node, nodes.Heading | nodes.Table | nodes.Figure) and ".-" not in node.anchor:
            label = f'<p class="label"><code>{escape(node.anchor, False)}</code></p>'
            return super().block(node) + (label if node.anchor else "")
        if not isinstance(node, nodes.Calculation):
            return super().block(node)
        outputs = "".join(_output(output, node.cell) for output in node.outputs)
        title = "Code and intermediate results" if outputs else "Code"
        first = node.code.strip().partition("\n")[0]
        gist = first if len(first) <= _GIST else first[:_GIST] + "…"
        return (
            f'<details class="calculation"><summary><b>{title}</b> <span>cell {node.cell}</span> '
            f'<code aria-hidden="true">{escape(gist, False)}</code></summary>'
            f'<pre class="code">{self._code[node.code]}</pre>{outputs}</details>'
        )

    def _unprinted(self, node: Node) -> str:
        """A step that the report describes in an earlier chapter, with the number that it has."""
        if isinstance(node, nodes.Heading):
            node = nodes.Paragraph([nodes.Styled("strong", node.content)])
        elif isinstance(node, nodes.Equation):
            node = replace(node, anchor="", name=self.document.names.get(node.anchor, ""))
        return f'<div class="repeated">{super().block(node)}</div>'

    def index(self, results: list[ResultRecord]) -> str:
        return "".join(
            f'<tr><th scope="row">{escape(result["label"], False)}</th>'
            f"<td>{escape(result['site'], False)}</td>"
            f'<td class="n">{self.inlines([_quoted(result)])}</td>'
            f"<td><code>{escape(result['id'], False)}</code></td></tr>\n"
            for result in results
        )

    def explanation(self, result: ResultRecord) -> str:
        title = escape(", ".join(filter(None, [result["label"], result["site"]])))
        facts = {
            "Method": result["method"],
            "Unrounded": ""
            if result["value"] is None
            else f"{result['value']:.10g} {result['unit']}",
            "Standard error": result["printed"].get("se", ""),
            "Id": result["id"],
        }
        reason = [f"Not estimable: {result['reason']}"] if result["value"] is None else []
        contents = self.document.contents
        sources = "".join(
            f'<p class="rows"><a href="#rows:{key}">'
            f"{escape(contents.extracts[key]['source'])}</a></p>"
            for key in contents.input_rows.get(result["id"], [])
        ) or _bullets(contents.sources.get(result["id"], []), "sources")
        steps = "".join(map(self._step, result["explanation"].get("steps", ())))
        inputs = self._inputs(result["explanation"])
        sections = {"Calculation": steps, "What fed it": inputs, "Input rows": sources}
        return (
            f'<section class="explanation" id="explain:{escape(result["id"])}" tabindex="-1" '
            f'aria-label="Explanation: {title}"><a class="close" href="#closed">Close</a>'
            f'<h2>{title}</h2><p class="value">{escape(result["printed"]["full"], False)}</p>'
            + _bullets([*reason, *result["flags"]], "flags")
            + "<dl>"
            + "".join(
                f"<dt>{name}</dt><dd>{escape(fact, False)}</dd>"
                for name, fact in facts.items()
                if fact
            )
            + "</dl>"
            + "".join(f"<h3>{name}</h3>{html}" for name, html in sections.items() if html)
            + "</section>"
        )

    def _step(self, step: Working) -> str:
        mathml = self.mathml.get(Math(step["tex"], True))
        formula = scrolling(mathml, "Formula") if mathml else ""
        # Where there is typeset math and numbers, the formula in plain text would only repeat it.
        told = not (mathml and step["worked"] and "=" in step["formula"])
        words = f"<p>{escape(step['formula'], False)}</p>" if told and step["formula"] else ""
        worked = f'<p class="worked">{escape(step["worked"], False)}</p>' if step["worked"] else ""
        terms = "".join(
            f"<li><i>{escape(term['symbol'], False)}</i> = {escape(term['value'], False)}"
            + (f" <span>{escape(term['meaning'], False)}</span>" if term["meaning"] else "")
            + "</li>"
            for term in step["terms"]
        )
        terms = f'<ul class="terms">{terms}</ul>' if terms else ""
        return f'<div class="step">{words}{formula}{worked}{terms}</div>'

    def _inputs(self, explanation: Explanation) -> str:
        items = "".join(f"<li>{self._input(each)}</li>" for each in explanation.get("inputs", ()))
        return f'<ul class="inputs">{items}</ul>' if items else ""

    def _input(self, node: Explanation) -> str:
        name, printed = escape(node["name"], False), escape(node["printed"], False)
        if result := self._results.get(node.get("result", "")):
            site = (
                f", {escape(result['site'], False)}"
                if self._several_sites and result["site"]
                else ""
            )
            return f"{name}{site}: {self.inlines([_quoted(result)])}"
        working = (
            (f"<p>{escape(node['method'], False)}</p>" if node.get("method") else "")
            + _bullets(node.get("flags", []), "flags")
            + "".join(map(self._step, node.get("steps", ())))
            + self._inputs(node)
        )
        line = f"{name}: <b>{printed}</b>"
        return f"<details><summary>{line}</summary>{working}</details>" if working else line


def _quoted(result: ResultRecord) -> nodes.Quoted:
    return nodes.Quoted(result["printed"]["value"], result["id"], "†" if result["cautions"] else "")


def _highlighted(sources: list[str]) -> list[str]:
    lexer, formatter = PythonLexer(), HtmlFormatter(nowrap=True)
    # Names, operators and punctuation keep the text's color, so their markup is only weight.
    unstyled = re.compile(r'<span class="(?:n|o|p|w)">([^<]*)</span>')
    return [unstyled.sub(r"\1", highlight(source, lexer, formatter)).rstrip() for source in sources]


def _output(output: dict[str, str], cell: int) -> str:
    """An intermediate result. Its own HTML is never passed on, only the words of its table."""
    name = f"Intermediate result of cell {cell}"
    if "<table" in output.get("text/html", "") and (grid := _grid(output["text/html"])):
        return scrolling(grid, name)
    if svg := output.get("image/svg+xml"):
        return f'<img alt="{name}" src="{data_address(drawing(svg.encode()))}">'
    if png := output.get("image/png"):
        return f'<img alt="{name}" src="data:image/png;base64,{escape("".join(png.split()))}">'
    text = output.get("text/markdown") or output.get("text/plain") or output.get("text/latex", "")
    return (
        f'<pre class="output">{escape(_TERMINAL_COLORS.sub("", text), False)}</pre>' if text else ""
    )


def _grid(html: str) -> str:
    def rows(part: str, heading: bool) -> str:
        return "".join(
            "<tr>"
            + "".join(_grid_cell(cell[0], cell[1], heading) for cell in _CELL.findall(row))
            + "</tr>"
            for row in _ROW.findall(part)
        )

    head, _, body = html.rpartition("</thead>")
    return f"<table><thead>{rows(head, True)}</thead><tbody>{rows(body, False)}</tbody></table>"


def _grid_cell(attributes: str, html: str, heading: bool) -> str:
    spans = "".join(re.findall(r' (?:col|row)span="\d+"', attributes)) if attributes else ""
    text = escape(unescape(re.sub("<[^>]*>", "", html)), False).strip()
    return f'<th scope="col"{spans}>{text}</th>' if heading and text else f"<td{spans}>{text}</td>"
