"""The steps between reading a report's parts and numbering them, in their order."""

import re
from collections.abc import Iterator
from functools import partial

from reportkit.render import exhibits
from reportkit.render.cautions import in_sentence, place_daggers, principal_ids
from reportkit.render.document import Part
from reportkit.render.editing import without
from reportkit.render.glosses import add_glosses
from reportkit.render.mentions import Mentions
from reportkit.render.nodes import (
    Figure,
    Inline,
    Node,
    Paragraph,
    Reference,
    Table,
    is_authored,
    plain,
    references,
    runs_of,
    walk,
)
from reportkit.render.repeats import Repeats
from reportkit.render.shaping import labels_of, without_empty_sections

_PROPER = re.compile(r"(?<=[a-z,] )[A-Z][a-z]+")


def copyedit(
    parts: list[Part], mentions: Mentions, words: dict[str, str], glosses: dict[str, str]
) -> None:
    chapters = [part for part in parts if part.kind == "chapter"]
    repeats = Repeats(mentions, words)
    for part in chapters:
        repeats.drop_from(part)
    _simplify_tables(parts, mentions, words)
    _drop_references(parts, mentions)
    cited = {
        mentions.target(reference)
        for node in _nodes(parts)
        if isinstance(node, Paragraph)
        for reference in references(node.content)
    }
    for part in parts:
        for node in part.nodes:
            if isinstance(node, Table | Figure) and part in chapters and not is_authored(node):
                repeats.shorten_legend(node)
        if part.kind not in ("summary", "corrections"):
            exhibits.cite_the_rest(part, cited, words)
        without_empty_sections(part, mentions.aliases)
    sections = set(labels_of(_nodes(parts)))
    results = mentions.contents.results
    principal = {id_: results[id_] for id_ in principal_ids(results.values())}
    for part in parts:
        place_daggers(part, principal, sections, words)
    # The summary has no room for them, and is read apart from the rest.
    body = _nodes([part for part in parts if part.kind in ("chapter", "section")])
    add_glosses([node for node in body if isinstance(node, Paragraph)], glosses)


def _nodes(parts: list[Part]) -> Iterator[Node]:
    return walk(node for part in parts for node in (*part.nodes, *part.supporting))


def _simplify_tables(parts: list[Part], mentions: Mentions, words: dict[str, str]) -> None:
    prose = [node for node in _nodes(parts) if isinstance(node, Paragraph)]
    proper = {result["site"] for result in mentions.contents.results.values()}
    proper.update(name for node in prose for name in _PROPER.findall(plain(node.content)))
    # A word that is also written small, such as the "fall" of "Fall Creek", is no name.
    small = {word for node in prose for word in plain(node.content).split() if word.islower()}
    sites = {result["site"] for result in mentions.contents.results.values()}
    lower = partial(in_sentence, proper=sites | {n for n in proper if n.lower() not in small})
    citing: dict[str, list[Paragraph]] = {}
    for paragraph in prose:
        for reference in references(paragraph.content):
            citing.setdefault(mentions.target(reference), []).append(paragraph)

    def can_go(table: Table) -> bool:
        """Not if the author refers to it, or a sentence with figures of its own depends on it."""
        return not any(
            node.authored or re.search(r"\d", without(node.content, partial(leads_to, table))[1])
            for node in citing.get(table.anchor, ())
        )

    def leads_to(table: Table, reference: Reference) -> bool:
        return mentions.target(reference) == table.anchor

    placed = {*mentions.contents.settings.move}
    for part in (part for part in parts if part.kind == "chapter"):
        own = {r["site"] for r in mentions.contents.results.values() if r["chapter"] == part.id}
        only_site = min(own - {""}) if len(own - {""}) == 1 else ""
        for at, node in enumerate(part.nodes):
            if not isinstance(node, Table) or is_authored(node):
                continue
            if exhibits.has_one_row(node) and node.anchor not in placed and can_go(node):
                part.nodes[at] = exhibits.as_sentence(node, lower, only_site)
                mentions.gone.add(node.anchor)
            else:
                exhibits.without_uniform_columns(node, words, lower, only_site)


def _drop_references(parts: list[Part], mentions: Mentions) -> None:
    """A chapter's own words are mended. The author's are not: those are told as problems."""

    def gone(reference: Reference) -> bool:
        return not reference.authored and mentions.is_gone(mentions.target(reference))

    def mend(run: list[Inline]) -> None:
        if any(map(gone, references(run))):
            run[:] = without(run, gone)[0]

    for node in _nodes(parts):
        for run in runs_of(node):
            mend(run)
        if isinstance(node, Table):
            node.notes = [note for note in node.notes if note]
    for part in parts:
        part.nodes = [
            node for node in part.nodes if not isinstance(node, Paragraph) or node.content
        ]
