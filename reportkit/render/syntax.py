"""Markdown as reportkit reads it: CommonMark without HTML, plus tables, math, footnotes,
`{{ results }}`, `@tbl:references` and `[@citations]`."""

import re
from collections.abc import Callable
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

# Stands for the bar of `{{ result | cv }}` while parsing, so that it does not end a table's cell.
BAR = "\ue000"
# Stands for the tab that starts a paragraph pasted from Word, which has no blank line before it.
INDENT = "\ue003"
CITATION_KEY = r"\w+(?:[:./+-]\w+)*"

_KIND = "(?:tbl|fig|eq|sec):"
_MENTIONS = {
    "live": r"\{\{(?P<name>[^{}]*)\}\}",
    "unclosed": r"\{\{(?P<name>\s*[\w.-]*)",
    "reference": rf"(?<!\w)@(?P<name>{_KIND}\w+(?:[.-]+\w+)*)",
    "citation": rf"\[(?P<name>(?:[^\[\]@]*\s)?-?@(?!{_KIND}){CITATION_KEY}[^\[\]]*)\](?!\()",
    "attributes": r'(?<=[)\s])\{(?P<name>(?:#(?:tbl|fig|sec):|alt=|width=)(?:"[^"]*"|[^{}"])*)\}',
    "raised": r"\^(?P<name>[^\s^\[\]]+)\^|<sup>(?P<tagged>[^<]+)</sup>",
    "lowered": r"(?<!~)~(?P<name>[^\s~]{1,8})~(?![~\d])|<sub>(?P<tagged>[^<]+)</sub>",
    "misspelled": r"(?<![\w.])@(?P<name>(?i:tbl|tab|fig|eq|sec)[:-]\w+(?:[.-]+\w+)*)",
    "author": rf"(?<![\w.])@(?P<name>{CITATION_KEY})",
}
_COMMENT = re.compile(r"^[ \t]*<!--.*?-->[ \t]*", re.DOTALL | re.MULTILINE)
_EQUATION_LABEL = re.compile(r"\$\$[ \t]*\{#(eq:[\w.-]+)\}[ \t]*$", re.MULTILINE)
_ATTRIBUTE = re.compile(
    r"""#(?P<label>\S+)|(?P<key>\w+)=(?:["“](?P<quoted>[^"”]*)["”]|(?P<bare>\S+))"""
)


def without_comments(markdown: str) -> str:
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), markdown)


def parse(markdown: str, inline: bool = False) -> SyntaxTreeNode:
    text = without_comments(markdown)
    text = _EQUATION_LABEL.sub(r"$$ (\1)", text)
    text = re.sub(r"\{\{[^{}\n]*\}\}", lambda live: live[0].replace("|", BAR), text)
    return SyntaxTreeNode(_parser().parseInline(text) if inline else _parser().parse(text))


def attributes(written: str) -> dict[str, str]:
    """`#fig:map alt="The river" width=60%` as a mapping, with the first under `label`."""
    return {
        found["key"] or "label": " ".join(
            (found["label"] or found["quoted"] or found["bare"] or "").split()
        )
        for found in _ATTRIBUTE.finditer(written)
    }


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    # An indented paragraph is far more often pasted from Word than meant as code.
    parser.disable("code")
    parser.block.ruler.before("paragraph", "indent", _starts_paragraph, {"alt": ["paragraph"]})
    # Without spaces or digits beside the dollar signs, "$5 and $10" is not a formula.
    parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    parser.use(footnote_plugin, inline=True)
    for kind, pattern in _MENTIONS.items():
        parser.inline.ruler.before("link", kind, _rule(kind, re.compile(pattern)))
    # Nor is one begun by an amount and a word, as in "US$20 or 30$".
    money = re.compile(r"(?P<name>\$)(?=\d[\d,.]*\s+[A-Za-z]{2})")
    parser.inline.ruler.before("math_inline", "money", _rule("text", money))
    # Nor is a star between digits emphasis, as in "2*3 ft".
    times = re.compile(r"(?<=\d)(?P<name>\*)(?=\d)")
    parser.inline.ruler.before("emphasis", "times", _rule("text", times))
    return parser


def _starts_paragraph(state: StateBlock, line: int, _: int, silent: bool) -> bool:
    return silent and state.src.startswith(INDENT, state.bMarks[line])


def _rule(kind: str, pattern: re.Pattern[str]) -> Callable[[StateInline, bool], bool]:
    def rule(state: StateInline, silent: bool) -> bool:
        found = pattern.match(state.src, state.pos, state.posMax)
        # A link's text is scanned silently, and would be refused if a citation were taken for
        # a link inside it.
        if not found or (silent and kind == "citation"):
            return False
        if not silent:
            token = state.push(kind, "", 0)
            token.content, token.markup = (
                found["name"] or found.groupdict().get("tagged", ""),
                found[0],
            )
            token.meta = {"lines_before": state.src.count("\n", 0, state.pos)}
        state.pos = found.end()
        return True

    return rule
