"""Small edits to parts and sentences, which the steps that arrange a report share."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from reportkit.chapter.wording import separators
from reportkit.render.nodes import (
    UNPRINTED,
    Equation,
    Heading,
    Inline,
    Node,
    Paragraph,
    Reference,
    ReviewOnly,
    Styled,
    plain,
    tidied,
)

# In the text that `without` edits, these stand for a reference that goes and for any other item.
_GONE, _ITEM = "\ue001", "\ue002"
_IN_BRACKETS = [
    (rf"(?:,? and|[,;]) (?:see )?{_GONE}(?=[^()]*\))", ""),
    (rf"\((?:see )?{_GONE}(?:,? and|[,;]) ", "("),
    (rf" ?\((?:see )?{_GONE}\)", ""),
]
_SENTENCE_START = re.compile(
    rf"(?<=[.!?] )(?<!\b[A-Z]\. )(?<! al\. )(?<!\b(?:Mt|St|Cr|No|vs)\. )(?=[A-Z\d“{_ITEM}])"
)


def printed(nodes: Iterable[Node]) -> list[Node]:
    return [node for node in nodes if not isinstance(node, UNPRINTED)]


def unprinted(node: Node) -> list[Node]:
    """What the review page keeps of something that the report does not print."""
    if isinstance(node, Heading | Paragraph | Equation):
        return [ReviewOnly(node)]
    return [node] if isinstance(node, UNPRINTED) else []


def section_end(nodes: Sequence[Node], start: int, subsections: bool = True) -> int:
    """The position just past the section whose heading is at `start`."""
    level = getattr(nodes[start], "level", 0)
    for at in range(start + 1, len(nodes)):
        node = nodes[at]
        if isinstance(node, Heading) and (node.level <= level or not subsections):
            return at
    return len(nodes)


def with_headings(nodes: Iterable[Node]) -> Iterator[tuple[Node, list[Heading]]]:
    """Each node, with the headings that it stands under, outermost first."""
    above: list[Heading] = []
    for node in nodes:
        if isinstance(node, Heading):
            above = [*(each for each in above if each.level < node.level), node]
        yield node, above


def filled(wording: str, **values: Inline | list[Inline]) -> list[Inline]:
    """A line of wording.toml with each `{name}` filled in."""
    content: list[Inline] = []
    for at, piece in enumerate(re.split(r"\{(\w+)\}", wording)):
        value = values.get(piece, f"{{{piece}}}") if at % 2 else piece
        content += value if isinstance(value, list) else [value]
    return tidied(content)


def listed(items: Sequence[list[Inline]]) -> list[Inline]:
    pairs = zip(separators(len(items)), items, strict=True)
    return [each for before, item in pairs for each in (before, *item)]


def add_in_brackets(paragraph: Paragraph, content: list[Inline]) -> None:
    """Put something at the end of the paragraph's last sentence, before its stop."""
    if isinstance(last := paragraph.content[-1], str):
        paragraph.content[-1] = last.rstrip(".:, ")
    paragraph.content = tidied([*paragraph.content, " (", *content, ")."])


def sentences_of(content: list[Inline]) -> list[list[Inline]]:
    """Each with the space that follows it."""
    text = "".join(item.replace(_ITEM, "") if isinstance(item, str) else _ITEM for item in content)
    items = (item for item in content if not isinstance(item, str))
    return [
        [next(items) if piece == _ITEM else piece for piece in re.split(f"({_ITEM})", sentence)]
        for sentence in _SENTENCE_START.split(text)
    ]


def without(content: list[Inline], gone: Callable[[Reference], bool]) -> tuple[list[Inline], str]:
    """The content less these references, and the words that had to go with them.

    A reference in brackets goes alone. Any other takes its sentence.
    """
    kept: list[Inline] = []
    lost = ""
    for sentence in sentences_of(content):
        text, items = "", []
        for item in sentence:
            if isinstance(item, Styled):
                inner, words = without(item.content, gone)
                item, lost = Styled(item.style, inner), lost + words
            if isinstance(item, str):
                text += item
            elif isinstance(item, Reference) and gone(item):
                text += _GONE
            else:
                text += _ITEM
                items.append(item)
        for pattern, replacement in _IN_BRACKETS:
            text = re.sub(pattern, replacement, text)
        restored = [
            items.pop(0) if each == _ITEM else each for each in re.split(f"({_ITEM})", text)
        ]
        if _GONE in text:
            lost += plain(restored)
        else:
            kept += restored
    return tidied(kept), lost
