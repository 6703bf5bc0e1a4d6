"""Reads an author's file for the habits of Word, R Markdown and Quarto, and for words that
Markdown would drop or print raw. Every line keeps its number."""

import re
from collections.abc import Iterator

from reportkit.problems import Problem
from reportkit.render.syntax import INDENT, without_comments

_HEADER = re.compile(r"\A\s*?---[ \t]*\n(?=[\w-]+:)(.*?\n)(?:---|\.\.\.)[ \t]*$", re.S | re.M)
_LITERAL = re.compile(
    r"^[ \t]*(```|~~~).*?^[ \t]*\1|`[^`\n]+`|\$\$.+?\$\$|\$\S[^$\n]*\$|\{\{[^{}\n]*\}\}|\\[^\w@]",
    re.S | re.M,
)
_BULLET = re.compile(r"^([ \t]*)[•·▪◦\uf0b7\uf0a7][ \t]+", re.M)
_OPENS_BLOCK = re.compile(r"\s*(?:[-*+]\s|\d+[.)]\s|\[\^[^\]]+\]:|>|\||\$\$|```|~~~)")
_RULE = re.compile(r"[ \t]*\|?(?:[ \t]*:?-+:?[ \t]*\|)+(?:[ \t]*:?-+:?)?[ \t]*")
_FOREIGN = {
    r"</?(?:i|em|u|br|img|a|table|div|span|p|center)\b[^<>\n]*>": "HTML is not interpreted",
    r"\\@ref\([^)]*\)": "write a reference as @tbl:name or @fig:name",
    r"\\(?:newpage|pagebreak|clearpage|cite\w*|ref|text\w\w|emph)\b": "TeX works only within $",
    r"\{(?:-|\.\w[^{}\n]*|#(?!(?:tbl|fig|eq|sec):)[^{}\n]+)\}": "write a label as {#sec:name}",
    r"^:::.*": "there are no fenced blocks",
}
_CODE = re.compile(r"^```+[ \t]*\{\w+|`(?:r|\{r\}|\{python\}) [^`\n]+`", re.M)


def proofread(text: str, file: str) -> tuple[str, list[Problem]]:
    """The text as plain Markdown, and its problems."""
    text, problems = without_comments(text), []
    if header := _HEADER.match(text):
        fields = dict(re.findall(r"^([\w-]+):[ \t]*(.*)", header[1], re.M))
        title = fields.pop("title", "").strip().strip("\"'")
        heading = f"# {title}" if title else ""
        text = heading + "\n" * header[0].count("\n") + text[header.end() :]
        if fields:
            message = f"Of this header only 'title' is used, not: {', '.join(fields)}."
            problems.append(Problem(message, file, line=1, warning=True))
    text = _BULLET.sub(r"\1- ", text.replace("\v", " ").replace("\f", " "))
    # Code, formulas and escaped signs mean nothing to the checks.
    bare = _LITERAL.sub(lambda found: re.sub(r"[^\n]", "x", found[0]), text)
    for at, message, warning in [*_notes(bare), *_tables(bare), *_foreign(text, bare)]:
        problems.append(Problem(message, file, line=bare.count("\n", 0, at) + 1, warning=warning))
    return _with_indents(text), problems


Finding = tuple[int, str, bool]  # position, message, and whether it is only a warning


def _notes(text: str) -> Iterator[Finding]:
    marks = list(re.finditer(r"\[\^([^\]\s]+)\]", text))
    notes = list(re.finditer(r"^[ \t]*(\[\^([^\]\s]+)\]):", text, re.M))
    starts, written = {note.start(1) for note in notes}, [note[2] for note in notes]
    used = {mark[1] for mark in marks if mark.start() not in starts}
    for mark in marks:
        if mark[1] not in written:
            yield mark.start(), f"{mark[0]} has no note. Start a line with '{mark[0]}: '.", False
    for at, note in enumerate(notes):
        if note[2] in written[:at]:
            yield note.start(1), f"There are two notes {note[1]}. Rename one.", False
        elif note[2] not in used:
            yield note.start(1), f"Nothing in the text is marked {note[1]}, so it is lost.", False
    for link in re.finditer(r"^ {0,3}(\[[^\]^]+\]):[ \t]*\S+[ \t]*(?:[\"'(].*)?$", text, re.M):
        if text.lower().count(link[1].lower()) == 1:
            message = (
                f"This line defines a link, and is not printed. Write \\{link[1]} to print it."
            )
            yield link.start(), message, True


def _tables(text: str) -> Iterator[Finding]:
    def cells(line: str) -> list[str]:
        return line.strip().removeprefix("|").removesuffix("|").split("|")

    columns, at, before = 0, 0, ""
    for line in text.split("\n"):
        if _RULE.fullmatch(line) and not columns:
            columns = len(cells(line))
            if len(cells(before)) != columns:
                message = "This line and the headings differ in cells, so the table prints as text."
                yield at, message, True
        elif not line.strip():
            columns = 0
        elif columns and (extra := "|".join(cells(line)[columns:]).strip(" |")):
            message = f"This row has more cells than the table has columns, so '{extra}' is lost."
            yield at, rf"{message} For a bar that is only text, write \|.", True
        at, before = at + len(line) + 1, line


def _foreign(text: str, bare: str) -> Iterator[Finding]:
    for pattern, reason in _FOREIGN.items():
        for found in re.finditer(pattern, bare, re.M):
            if not found[0].startswith("</"):
                yield found.start(), f"'{found[0]}' is printed as typed: {reason}.", True
    for found in _CODE.finditer(text):
        message = "Code in the prose is printed, not run. Quote a result as {{ its id }}."
        yield found.start(), message, True


def _with_indents(text: str) -> str:
    """Mark each line that a tab starts, unless it belongs to a list, note, table or formula."""
    lines, within = text.split("\n"), False
    for at, line in enumerate(lines):
        if _OPENS_BLOCK.match(line):
            within = True
        elif line.startswith("\t") and line.strip() and not within:
            lines[at] = INDENT + line.lstrip()
        elif line[:1].strip():
            within = False
    return "\n".join(lines)
