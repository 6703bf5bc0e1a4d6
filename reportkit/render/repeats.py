"""Prints each method, equation, exhibit and long note once, in the first chapter that has it."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from reportkit.render.document import Part
from reportkit.render.editing import (
    add_in_brackets,
    filled,
    listed,
    printed,
    section_end,
    unprinted,
    with_headings,
)
from reportkit.render.nodes import (
    Equation,
    Figure,
    Heading,
    Inline,
    Listing,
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
from reportkit.render.shaping import name_of, where_line

# A shorter note takes no more room than a pointer to it.
_LONG_NOTE = 80


@dataclass(eq=False)
class _Passage:
    """A paragraph with any list that it introduces, an equation with its symbols, or an exhibit."""

    nodes: list[Node]
    part: Part
    headings: list[Heading]
    first: "_Passage | None" = field(default=None, init=False)  # where it was printed before

    @property
    def section(self) -> str:
        return (self.headings[0] if self.headings else self.part.heading).anchor

    @property
    def label(self) -> str:
        return getattr(self.nodes[0], "anchor", "")

    @property
    def is_method(self) -> bool:
        names = " ".join(map(name_of, self.headings))
        exhibit = isinstance(self.nodes[0], Table | Figure)
        return not exhibit and ("method" in names or "assumption" in names)


class Repeats:
    """Give it the chapters in order. `aliases` gets the label that stands for each one dropped."""

    def __init__(self, aliases: dict[str, str], words: dict[str, str]) -> None:
        self._aliases, self._words = aliases, words
        self._printed: dict[object, _Passage] = {}
        self._notes: dict[object, str] = {}

    def drop_from(self, part: Part) -> None:
        passages = self._passages(part)
        # Prose last, as it is the same only if what it refers to is.
        for passage in sorted(passages, key=lambda each: not each.label):
            first = self._printed.setdefault(self._key(passage), passage)
            if first.part is not part and (first.label or not passage.label):
                passage.first = first
                if passage.label:
                    self._aliases[passage.label] = first.label
        dropped = {id(node) for each in passages if each.first for node in each.nodes}
        shared = [each for each in passages if each.first and each.is_method]
        before = self._connections(part, passages, dropped)
        if any(not isinstance(each.nodes[0], Equation) for each in shared):
            sections = {each.section for each in shared}
            own = sum(p.is_method and not p.first and p.section in sections for p in passages)
            pointer = Paragraph(self._pointer(shared, own))
            before[id(_first_generated(part, shared[0].headings[0]))].insert(0, pointer)
        part.nodes = [
            each
            for node in part.nodes
            for each in (*before[id(node)], *(unprinted(node) if id(node) in dropped else [node]))
        ]

    def shorten_notes(self, table: Table) -> None:
        for at, note in enumerate(table.notes):
            if table.anchor and len(plain(note)) > _LONG_NOTE:
                first = self._notes.setdefault(self._words_of(note), table.anchor)
                if first != table.anchor:
                    table.notes[at] = filled(self._words["same_note"], table=Reference(label=first))

    def _passages(self, part: Part) -> list[_Passage]:
        passages: list[_Passage] = []
        for at, (node, headings) in enumerate(with_headings(part.nodes)):
            last = passages[-1].nodes if passages else [None]
            follows = at > 0 and last[-1] is part.nodes[at - 1]
            if is_authored(node) or not isinstance(
                node, Paragraph | Listing | Equation | Table | Figure
            ):
                continue
            symbols = isinstance(last[-1], Equation) and node is where_line(part.nodes, at - 1)
            if follows and (symbols or isinstance(node, Listing)):
                passages[-1].nodes.append(node)
                continue
            passage = _Passage([node], part, headings)
            if passage.is_method or not isinstance(node, Paragraph | Listing):
                passages.append(passage)
        return passages

    def _key(self, passage: _Passage) -> object:
        head = passage.nodes[0]
        body = head.math.tex if isinstance(head, Equation) else getattr(head, "picture", None)
        return body, *(self._words_of(run) for each in walk(passage.nodes) for run in runs_of(each))

    def _words_of(self, run: list[Inline]) -> tuple[str, ...]:
        return plain(run), *(self._aliases.get(r.label, r.label) for r in references(run))

    def _connections(
        self, part: Part, passages: list[_Passage], dropped: set[int]
    ) -> dict[int, list[Node]]:
        """Mend the joins where an equation and the words before it do not go or stay together."""
        nodes, before = printed(part.nodes), defaultdict[int, list[Node]](list)
        previous = {id(node): prior for prior, node in pairwise(nodes)}
        sources = [each.first.part for each in passages if each.first]
        cited: dict[int, tuple[Paragraph, list[list[Inline]]]] = {}
        for passage in passages:
            equation, prior = passage.nodes[0], previous.get(id(passage.nodes[0]))
            if not isinstance(equation, Equation):
                continue
            if not passage.first:
                if id(prior) in dropped:
                    before[id(equation)].append(Paragraph(self._lead_in(passage, sources)))
            elif passage.first.label and id(prior) in cited:  # one of several in a row
                cited[id(passage.nodes[-1])] = cited.pop(id(prior))
                cited[id(passage.nodes[-1])][1].append([Reference(label=passage.first.label)])
            elif passage.first.label and id(prior) not in dropped:
                reference: list[Inline] = [Reference(label=passage.first.label)]
                if isinstance(prior, Paragraph) and _introduces(prior):
                    cited[id(passage.nodes[-1])] = prior, [reference]
                else:
                    words = filled(self._words["same_equation"], equation=reference)
                    before[id(equation)].append(Paragraph(words))
        for paragraph, equations in cited.values():
            if plain(paragraph.content).endswith((".", ":")):
                add_in_brackets(paragraph, listed(equations))
            else:  # the sentence ran on into the equation
                paragraph.content += [" in ", *listed(equations), "."]
        return before

    def _lead_in(self, passage: _Passage, sources: list[Part]) -> list[Inline]:
        name = passage.label.rpartition(".")[2]
        namesakes = {f"eq:{source.id}.{name}" for source in sources}
        for other in self._printed.values():
            if other.label in namesakes:
                return filled(self._words["other_equation"], equation=Reference(label=other.label))
        return [self._words["own_equation"]]

    def _pointer(self, shared: list[_Passage], own: int) -> list[Inline]:
        """One sentence. It names the steps, unless every step of the earlier section applies."""
        by_section: dict[str, list[_Passage]] = defaultdict(list)
        for passage in shared:
            first = passage.first or passage
            by_section[first.section].append(first)
            if len(passage.headings) > 1 and len(first.headings) > 1:
                self._aliases.setdefault(passage.headings[-1].anchor, first.headings[-1].anchor)
        places: list[list[Inline]] = []
        for section, firsts in by_section.items():
            whole = [p for p in self._printed.values() if p.section == section and p.is_method]
            steps = _steps(firsts)
            named = f" ({'; '.join(steps)})" if steps and set(steps) != set(_steps(whole)) else ""
            places.append([Reference(label=section), named])
            # Without headings to name, a part of a section must not pass for the whole.
            if not steps and not own and len(set(firsts)) < len(whole):
                places[-1] = filled(self._words["part_of"], section=places[-1])
        wording = "few_same_methods" if own > len(shared) else "mostly_same_methods"
        return filled(self._words[wording if own else "same_methods"], where=listed(places))


def _introduces(paragraph: Paragraph) -> bool:
    return not (paragraph.authored or plain(paragraph.content).startswith("where "))


def _steps(passages: list[_Passage]) -> list[str]:
    return list(dict.fromkeys(plain(p.headings[1].content) for p in passages if p.headings[1:]))


def _first_generated(part: Part, heading: Heading) -> Node:
    """What follows this heading and any text that the author put directly under it."""
    start = next(at for at, node in enumerate(part.nodes) if node is heading)
    within = part.nodes[start + 1 : section_end(part.nodes, start)]
    return next(node for node in within if isinstance(node, Heading) or not is_authored(node))
