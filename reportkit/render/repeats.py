"""Prints each method, equation, exhibit and long note once, in the first chapter that has it."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, zip_longest

from reportkit.chapter.wording import join
from reportkit.render.document import Part
from reportkit.render.editing import (
    add_in_brackets,
    filled,
    listed,
    printed,
    section_end,
    sentences_of,
    unprinted,
    with_headings,
)
from reportkit.render.mentions import Mentions
from reportkit.render.nodes import (
    Equation,
    Figure,
    Heading,
    Inline,
    Listing,
    Node,
    Paragraph,
    Place,
    Reference,
    Table,
    is_authored,
    plain,
    references,
    runs_of,
    tidied,
    walk,
)
from reportkit.render.shaping import name_of, where_line

# A shorter note or legend takes no more room than a pointer to it.
_LONG_LEGEND = 45
# A sentence that starts so needs the one before it.
_DEPENDS = re.compile(r"(?:Its?|Th(?:is|at|ese|ose|ey|eir)|Each|Both|Otherwise|However|Then)\b")


@dataclass(eq=False)
class _Passage:
    """A paragraph with any list that it introduces, an equation with its symbols, or an exhibit."""

    nodes: list[Node]
    part: Part
    headings: list[Heading]
    first: "_Passage | None" = None  # where it was printed before
    trimmed: bool = False  # of sentences that were printed before
    extends: "_Passage | None" = None  # the equation that has the rest of its lines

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
    """Give it the chapters in order. The label of each repeat becomes an alias."""

    def __init__(self, mentions: Mentions, words: dict[str, str]) -> None:
        self._aliases, self._words = mentions.aliases, words
        self._formula = partial(mentions.formula, place=Place(), display=True)
        self._equations: dict[tuple[str, ...], _Passage] = {}
        self._printed: dict[object, _Passage] = {}
        self._sentences: dict[object, _Passage] = {}
        # By section that points to others: all the passages that apply to it.
        self._pointing: dict[str, set[_Passage]] = {}
        self._legends: dict[object, str] = {}

    def drop_from(self, part: Part) -> None:
        passages = self._passages(part)
        # Prose last, as it is the same only if what it refers to is.
        for passage in sorted(passages, key=lambda each: not each.label):
            first = self._printed.setdefault(self._key(passage), passage)
            # One that lost sentences to an earlier chapter is no place to find them.
            if first.part is not part and not first.trimmed and (first.label or not passage.label):
                passage.first = first
                if passage.label:
                    self._aliases[passage.label] = first.label
        shared = []
        for passage in (each for each in passages if not each.first):
            self._drop_lines(passage)
        for passage, after in zip_longest(passages, passages[1:]):
            if passage.first and passage.is_method:
                shared.append(passage)
            elif passage.is_method:
                equation = after and not after.first and isinstance(after.nodes[0], Equation)
                for source in self._drop_sentences(passage, bool(equation)):
                    shared.append(_Passage(passage.nodes, part, passage.headings, source))
        dropped = {id(node) for each in passages if each.first for node in each.nodes}
        for each in passages:
            if each.extends and _meanings(each) == _meanings(each.extends):
                dropped.update(map(id, each.nodes[1:]))
        before = self._connections(part, passages, dropped)
        if any(not isinstance(each.nodes[0], Equation) for each in shared):
            sections = {each.section for each in shared}
            own = sum(p.is_method and not p.first and p.section in sections for p in passages)
            sources = {each.first or each for each in shared}
            twins = [section for section, same in self._pointing.items() if same == sources]
            pointer = Paragraph(self._pointer(shared, own, twins[:1]))
            added = {p for p in passages if p.is_method and not p.first and p.section in sections}
            # A section that adds nothing is a mere pointer, and no place to send a reader.
            if added or len({each.section for each in sources}) > 1:
                self._pointing[shared[0].section] = sources | added
            before[id(_first_generated(part, shared[0].headings[0]))].insert(0, pointer)
        part.nodes = [
            each
            for node in part.nodes
            for each in (*before[id(node)], *(unprinted(node) if id(node) in dropped else [node]))
        ]

    def shorten_legend(self, exhibit: Table | Figure) -> None:
        """Point to an earlier note or caption that explains the same things."""
        if isinstance(exhibit, Figure):
            title, *rest = sentences_of(exhibit.caption)
            legend = tidied(item for sentence in rest for item in sentence)
            first = self._legends.setdefault(("caption", self._words_of(legend)), exhibit.anchor)
            if first != exhibit.anchor and len(plain(legend)) > _LONG_LEGEND:
                pointer = filled(self._words["same_legend"], figure=Reference(label=first))
                exhibit.caption = [*title, *pointer]
            return
        for note in exhibit.notes:
            sentences = sentences_of(note)
            # Figures make a sentence a fact about this table, and a letter ties it to a cell.
            general = [s for s in sentences if not re.search(r"\d(?![\d.]*%)|\(\w\)", plain(s))]
            keys = [("note", self._words_of(tidied(each))) for each in general]
            firsts = [self._legends.setdefault(key, exhibit.anchor) for key in keys]
            first = next((each for each in firsts if each != exhibit.anchor), "")
            told = [each for each, at in zip(general, firsts, strict=True) if at == first]
            if sum(len(plain(each)) for each in told) > _LONG_LEGEND:
                own = tidied(item for each in sentences if each not in told for item in each)
                pointer = filled(self._words["same_note"], table=Reference(label=first))
                note[:] = tidied([*own, " ", *pointer])

    def _drop_lines(self, passage: _Passage) -> None:
        """An equation that extends or varies an earlier chapter's prints only its own lines."""
        equation = passage.nodes[0]
        if not isinstance(equation, Equation) or not equation.anchor:
            return
        lines, said = _lines(equation.math.tex), equation.alt.split("; ")
        for earlier, other in self._equations.items():
            own = [at for at, line in enumerate(lines) if line not in earlier]
            # The symbols' meanings must agree too, or the likeness is one of letters only.
            alike = _meanings(other) <= _meanings(passage) and len(said) == len(lines)
            same_terms = _left_sides(earlier) <= _left_sides(lines)
            shared = len(lines) - len(own) >= max(2, len(earlier) - 1)
            if other.part is not passage.part and alike and own and same_terms and shared:
                tex = r" \\ ".join(lines[at] for at in own)
                equation.math = self._formula(rf"\begin{{aligned}} {tex} \end{{aligned}}")
                equation.alt, passage.extends = "; ".join(said[at] for at in own), other
                return
        self._equations.setdefault(lines, passage)

    def _drop_sentences(self, passage: _Passage, next_stays: bool) -> list[_Passage]:
        """Take from a paragraph what earlier chapters said; give the passages that said it."""
        paragraph = passage.nodes[0]
        if not isinstance(paragraph, Paragraph) or passage.nodes[1:]:
            return []
        sentences, sources = sentences_of(paragraph.content), []
        kept: list[Inline] = []
        for sentence in reversed(sentences):
            first = self._sentences.setdefault(self._words_of(tidied(sentence)), passage)
            needed = next_stays or _DEPENDS.match(plain(kept)) or plain(sentence).count(" ") < 5
            if first.part is passage.part or needed:
                kept[:0] = sentence
            else:
                sources.append(first)
        passage.trimmed = bool(sources)
        if not kept:
            passage.first = sources[-1]
        elif sources:
            paragraph.content = tidied(kept)
        return sources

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
            if passage.extends:
                extended = Reference(label=passage.extends.label)
                words = filled(self._words["further_equation"], equation=extended)
                before[id(equation)].append(Paragraph(words))
            elif not passage.first:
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
            named = self._words_of(paragraph.content)[1:]
            if plain(paragraph.content).endswith(".") and self._words_of(equations[0])[1] in named:
                continue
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

    def _pointer(self, shared: list[_Passage], own: int, twin: list[str]) -> list[Inline]:
        """One sentence. It names the steps, unless all those of one section (`twin`) apply."""
        by_section: dict[str, list[_Passage]] = defaultdict(list)
        for passage in shared:
            first = passage.first or passage
            by_section[first.section].append(first)
            if len(passage.headings) > 1 and len(first.headings) > 1:
                self._aliases.setdefault(passage.headings[-1].anchor, first.headings[-1].anchor)
        places: list[list[Inline]] = []
        for section, firsts in by_section.items():
            whole = [p for p in self._printed.values() if p.section == section and p.is_method]
            whole = [p for p in whole if not p.first]
            steps = _steps(firsts)
            others = [step for step in _steps(whole) if step not in steps]
            named = "; ".join(steps)
            # A section that itself points to another holds more than its own steps.
            if section not in self._pointing and len(others) < len(steps):
                named = f"{self._words['but_not']} {join(others, 'or')}" if others else ""
            places.append([Reference(label=section), f" ({named})" if named else ""])
            # Without headings to name, a part of a section must not pass for the whole.
            if not steps and not own and len(set(firsts)) < len(whole):
                places[-1] = filled(self._words["part_of"], section=places[-1])
        places = [[Reference(label=section)] for section in twin] or places
        wording = "few_same_methods" if own > len(shared) else "mostly_same_methods"
        return filled(self._words[wording if own else "same_methods"], where=listed(places))


def _lines(tex: str) -> tuple[str, ...]:
    inner = re.sub(r"\\(?:begin|end)\{aligned\}", "", tex)
    return tuple(line.strip() for line in inner.split(r" \\ "))


def _left_sides(lines: tuple[str, ...]) -> set[str]:
    return {line.partition("&=")[0] for line in lines}


def _meanings(passage: _Passage) -> set[str]:
    """The clauses of the paragraph that names an equation's symbols, less its citation."""
    words = "".join(plain(run) for node in passage.nodes[1:] for run in runs_of(node))
    return set(re.split(r", | and ", re.sub(r"^where | ?(\([^()]*\))?\.$", "", words)))


def _introduces(paragraph: Paragraph) -> bool:
    return not (paragraph.authored or plain(paragraph.content).startswith("where "))


def _steps(passages: list[_Passage]) -> list[str]:
    return list(dict.fromkeys(plain(p.headings[1].content) for p in passages if p.headings[1:]))


def _first_generated(part: Part, heading: Heading) -> Node:
    """What follows this heading and any text that the author put directly under it."""
    start = next(at for at, node in enumerate(part.nodes) if node is heading)
    within = part.nodes[start + 1 : section_end(part.nodes, start)]
    return next(node for node in within if isinstance(node, Heading) or not is_authored(node))
