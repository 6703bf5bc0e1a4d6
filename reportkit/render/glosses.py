"""A name from wording.toml, in italics and brackets, where the chapters first use its term."""

import re
from collections.abc import Mapping

from reportkit.render.nodes import Inline, Paragraph, Styled, plain, tidied


def add_glosses(paragraphs: list[Paragraph], names: Mapping[str, str]) -> None:
    """The author's own paragraphs are never changed, and a name that they give is not repeated."""
    texts = [plain(paragraph.content) for paragraph in paragraphs]
    given: set[str] = set()
    for term, name in names.items():
        # Not part of a place's name or a compound, nor just before other brackets.
        pattern = re.compile(
            rf"(?<![\w-])(?i:{re.escape(term)})(?: salmon| trout)?+(?![\w'’-]| ?\(| [A-Z])"
        )
        genus, _, rest = name.partition(" ")
        for paragraph, text in zip(paragraphs, texts, strict=True):
            if not name or name in given or name in text or f"{genus[:1]}. {rest}" in text:
                break
            if not paragraph.authored and term in text.lower() and _add(paragraph, pattern, name):
                given.add(name)


def _add(paragraph: Paragraph, pattern: re.Pattern[str], name: str) -> bool:
    content = paragraph.content
    for at, item in enumerate(content):
        for found in pattern.finditer(item) if isinstance(item, str) else ():
            head, tail = found.string[: found.end()], found.string[found.end() :]
            before = plain(content[:at]) + head
            if before.count("(") == before.count(")"):
                gloss: list[Inline] = [f"{head} (", Styled("emphasis", [name]), f"){tail}"]
                paragraph.content = tidied([*content[:at], *gloss, *content[at + 1 :]])
                return True
    return False
