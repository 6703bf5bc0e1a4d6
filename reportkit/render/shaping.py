"""The order of a chapter: its findings, the author's text, and what report.yaml moves."""

import re
from collections.abc import Callable, Iterable

from reportkit.chapter.wording import slug
from reportkit.problems import nearest
from reportkit.records.settings import ReportSettings
from reportkit.render.document import Part
from reportkit.render.editing import printed, section_end, unprinted
from reportkit.render.nodes import (
    Equation,
    Figure,
    Heading,
    Node,
    Paragraph,
    ReviewOnly,
    Table,
    plain,
    walk,
)

# A section of the author's whose heading starts so comes before the chapter's own.
_OPENING = re.compile(r"introduction|background|objective|study|field_method|method")
_FULL_PARAGRAPH = 600  # characters


def findings_first(nodes: list[Node]) -> list[Node]:
    leads = [node for node in nodes if isinstance(node, Paragraph) and node.lead]
    return run_together([*leads]) + [node for node in nodes if not getattr(node, "lead", False)]


def run_together(nodes: list[Node]) -> list[Node]:
    """Short paragraphs as one."""
    merged: list[Node] = []
    for node in nodes:
        last = merged[-1] if merged else None
        if (
            isinstance(node, Paragraph)
            and isinstance(last, Paragraph)
            and len(plain(last.content)) < _FULL_PARAGRAPH
        ):
            last.content += [" ", *node.content]
        else:
            merged.append(node)
    return merged


def levelled(nodes: list[Node]) -> list[Node]:
    """Put headings below the part's title and skip no level, as screen readers need."""
    open_levels: list[int] = []
    for node in walk(nodes):
        if isinstance(node, Heading):
            open_levels = [level for level in open_levels if level < node.level] + [node.level]
            node.level = min(len(open_levels) + 1, 5)
    return nodes


def name_of(heading: Heading) -> str:
    return slug(plain(heading.content))


def with_authors_text(nodes: list[Node], text: list[Node], discussion: str) -> list[Node]:
    """Each section of `text` goes under the chapter's heading of the same words, if it has one."""
    if text and not isinstance(text[0], Heading):
        text = [Heading(2, [discussion]), *text]
    nodes, own = list(nodes), [node for node in nodes if isinstance(node, Heading)]
    # The author's open headings: the level as written, and the heading as it is in the chapter.
    above: list[tuple[int, Heading]] = []
    for start, heading in enumerate(text):
        if not isinstance(heading, Heading):
            continue
        body = text[start + 1 : section_end(text, start, subsections=False)]
        above = [(level, each) for level, each in above if level < heading.level]
        parent = above[-1][1] if above else None
        first = _position(nodes, parent) if parent else 0
        last = section_end(nodes, first) if parent else len(nodes)
        same = (h for h in own if name_of(h) == name_of(heading))
        match = next((h for h in same if first <= _position(nodes, h) < last), None)
        above.append((heading.level, match or heading))
        if match:
            match.aliases += filter(None, [heading.anchor])
            at = _position(nodes, match)
            # What was done in the field comes before what was calculated from it.
            at = at + 1 if "method" in name_of(match) else section_end(nodes, at, False)
            nodes[at:at] = body
        else:
            heading.level = min(parent.level + 1, 5) if parent else 2
            opens = "method" in name_of(parent) if parent else _OPENING.match(name_of(heading))
            starts = (at for h in own if h is not parent and first <= (at := _position(nodes, h)))
            at = min(last, next(starts, last)) if opens else last
            nodes[at:at] = [heading, *body]
    return nodes


def _position(nodes: list[Node], wanted: Node) -> int:
    return next(at for at, node in enumerate(nodes) if node is wanted)


def label_sections(part: Part) -> None:
    """Give each heading a label from its words, such as sec:pink.methods."""
    headings = [node for node in walk(part.nodes) if isinstance(node, Heading)]
    taken = {label for heading in headings for label in (heading.anchor, *heading.aliases)}
    for heading in headings:
        stem = label = f"sec:{part.id}.{name_of(heading).replace('_', '-') or 'section'}"
        count = 1
        while label in taken and label != heading.anchor:
            label = f"{stem}-{(count := count + 1)}"
        taken.add(label)
        if not heading.anchor:
            heading.anchor = label
        elif label != heading.anchor:
            heading.aliases.append(label)


def labels_of(nodes: Iterable[Node]) -> list[str]:
    labels = []
    for node in walk(nodes):
        if isinstance(node, Heading | Table | Figure | Equation) and node.anchor:
            labels += [node.anchor, *getattr(node, "aliases", ())]
    return labels


def without_empty_sections(part: Part, aliases: dict[str, str]) -> None:
    """A reference to a section that goes leads to its chapter, unless it already has an alias."""
    for at in reversed(range(len(part.nodes))):
        node = part.nodes[at]
        generated = isinstance(node, Heading) and node.place.line is None
        if generated and not printed(part.nodes[at + 1 : section_end(part.nodes, at)]):
            for label in labels_of([node]):
                aliases.setdefault(label, part.heading.anchor)
            part.nodes[at] = ReviewOnly(node)


class Layout:
    """Applies `leave_out` and `move`. `excused` says which unknown labels are no mistake."""

    def __init__(
        self,
        parts: list[Part],
        excused: Callable[[str], bool],
        refuse: Callable[[str, str], None],
    ) -> None:
        self._parts, self._excused, self._refuse = parts, excused, refuse
        self._known = [x for part in parts for x in labels_of([part.heading, *part.nodes])]
        self.gone: set[str] = set()

    def apply(self, settings: ReportSettings) -> None:
        for label, where in settings.move.items():
            self._move(label, where)
        for label in settings.leave_out:
            if found := self._find("leave_out", label):
                part, start, end = found
                self.gone.update(labels_of(part.nodes[max(start, 0) : end]))
                if start < 0:
                    self.gone.update(labels_of([part.heading]))
                    self._parts.remove(part)
                else:
                    cut = part.nodes[start:end]
                    part.nodes[start:end] = [kept for node in cut for kept in unprinted(node)]

    def _find(self, setting: str, label: str) -> tuple[Part, int, int] | None:
        """The part and the span of its nodes; a whole part starts at -1."""
        for part in self._parts:
            if label in labels_of([part.heading]):
                return part, -1, len(part.nodes)
            for at, node in enumerate(part.nodes):
                if isinstance(node, Heading) and label in labels_of([node]):
                    return part, at, section_end(part.nodes, at)
                if label in labels_of([node]):
                    explained = isinstance(node, Equation) and where_line(part.nodes, at)
                    return part, at, at + (2 if explained else 1)
        if label not in self._known and not self._excused(label):
            name = label.partition(":")[2] or label
            close = [each for each in self._known if each.endswith((f":{name}", f".{name}"))]
            advice = f" Did you mean '{close[0]}'?" if close else nearest(label, self._known)
            self._refuse(
                setting,
                f"Nothing in the report has the label '{label}'.{advice} "
                "review.html shows the label of each section, table and figure.",
            )
        return None

    def _move(self, label: str, where: str) -> None:
        side, _, target = " ".join(where.split()).partition(" ")
        if where != "appendix" and (side not in ("before", "after") or not target):
            message = f"Write where '{label}' goes as: appendix, before LABEL or after LABEL."
            return self._refuse("move", message)
        found, to = self._find("move", label), target and self._find("move", target)
        if not found or to is None:
            return None
        part, start, end = found
        cut = part.nodes[max(start, 0) : end]
        if start < 0:  # the outline has put whole parts in order
            if not (to[1] < 0 if to else part.kind == "appendix"):
                self._refuse("move", f"'{label}' can only go before or after another chapter.")
        elif target in labels_of(cut):
            self._refuse("move", f"'{label}' cannot go {where}, which is part of it.")
        elif not to and isinstance(cut[0], Table | Figure):
            cut[0].appendix = True
        elif not to:
            part.supporting += cut
            del part.nodes[start:end]
        elif isinstance(cut[0], Heading) and not target.startswith("sec:"):
            self._refuse("move", f"'{label}' is a section: put it before or after a section.")
        else:
            del part.nodes[start:end]
            self._insert(cut, side, target)
        return None

    def _insert(self, cut: list[Node], side: str, target: str) -> None:
        part, start, end = self._find("move", target) or (self._parts[-1], -1, 0)
        if isinstance(cut[0], Table | Figure):
            beside = part.nodes[start] if start >= 0 else None
            cut[0].appendix = isinstance(beside, Table | Figure) and beside.appendix
        elif isinstance(cut[0], Heading):
            shift = (getattr(part.nodes[start], "level", 2) if start >= 0 else 2) - cut[0].level
            for node in cut:
                if isinstance(node, Heading):
                    node.level += shift
        if side == "before" and start < 0 and (before := self._parts.index(part)):
            self._parts[before - 1].nodes += cut
        else:
            at = max(start, 0) if side == "before" else end
            part.nodes[at:at] = cut


def where_line(nodes: list[Node], at: int) -> Paragraph | None:
    """The paragraph that names the symbols of the equation at this position."""
    after = nodes[at + 1] if at + 1 < len(nodes) else None
    explains = isinstance(after, Paragraph) and plain(after.content).startswith("where ")
    return after if explains and isinstance(after, Paragraph) else None
