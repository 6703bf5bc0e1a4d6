"""How a block looks in JupyterLab: as it reads in the report, with the same numbers."""

import base64
import html
import re
from collections.abc import Mapping, Sequence
from typing import Any

from reportkit.chapter.blocks import MIME, Block, Table, Text, Value
from reportkit.chapter.outline import Numbering
from reportkit.chapter.sections import cells_left_out
from reportkit.chapter.sentences import PLACEHOLDER

Names = Mapping[str, str]
# The report may leave an exhibit out, or print a table of one row as a sentence.
_UNNUMBERED = {"tbl": "the table", "fig": "the figure", "eq": "the equation"}


def number_blocks(
    cells: Sequence[Any], placed: Sequence[tuple[int, Any]], chapter_id: str, numbering: Numbering
) -> set[int]:
    """Number blocks, each given with its cell's position. Returns the cells that are left out."""
    gone = cells_left_out(cells, [at for at, block in placed if block["type"] == "left_out"])
    for at, block in placed:
        if "label" in block and at not in gone:
            numbering.add(block["label"], chapter_id, appendix=block.get("appendix", False))
    return gone


def mime_bundle(block: Block, names: Names, *, left_out: bool = False) -> dict[str, object]:
    """`names` gives the number of each label that is known so far."""
    if block["type"] == "ledger":
        warnings = "\n".join(f"Warning: {text}" for text in block["warnings"])
        return {MIME: block, "text/plain": warnings} if warnings else {MIME: block}
    if left_out:
        return {MIME: block}
    bundle: dict[str, object] = {MIME: block, "text/plain": f"<{block['type']}>"}
    match block["type"]:
        case "text":
            bundle["text/markdown"] = _markdown(block["text"], names)
        case "summary":
            bundle["text/markdown"] = "*For the summary:* " + _markdown(block["text"], names)
        case "equation":
            number = names.get(block["label"], "").removeprefix("Equation ")
            numbered = rf" \qquad \text{{({number})}}" if number else ""
            tex = block["tex"].replace(r" \\ ", r" \\[6pt] ")
            bundle["text/markdown"] = f"$${tex}{numbered}$$"
        case "table":
            bundle["text/markdown"] = _table(block, names)
        case "figure":
            source = "data:image/svg+xml;base64," + base64.b64encode(block["svg"].encode()).decode()
            bundle["text/markdown"] = (
                f'<img src="{source}" alt="{html.escape(block["alt"])}">\n\n'
                + _caption(block["label"], block["caption"], names)
            )
        case "left_out":
            reason = f": {escaped(block['reason'].rstrip('.'))}" if block["reason"] else ""
            bundle["text/markdown"] = f"*Not needed this season{reason}.*"
    return bundle


def escaped(text: str) -> str:
    text = re.sub(r"[\\`*_\[\]<>&#|~\n]", lambda found: f"&#{ord(found[0])};", text)
    # MathJax does not pair dollar signs across elements.
    return text.replace("$", "<span>&#36;</span>")


def _value(value: Value, names: Names) -> str:
    label = value.get("ref", "")
    return escaped(names.get(label) or _UNNUMBERED.get(label.partition(":")[0], value["text"]))


def _markdown(text: Text, names: Names) -> str:
    return PLACEHOLDER.sub(lambda at: _value(text["values"][int(at[1])], names), text["markdown"])


def _caption(label: str, caption: Text, names: Names) -> str:
    name = f"**{names[label]}.** " if names.get(label) else ""
    return name + _markdown(caption, names)


def _table(table: Table, names: Names) -> str:
    rows = [
        [escaped(column["text"]) for column in table["columns"]],
        ["--:" if column["numeric"] else ":--" for column in table["columns"]],
        *([_value(cell, names) for cell in row] for row in table["rows"]),
    ]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    note = _markdown(table["note"], names) if table["note"] else ""
    return f"{_caption(table['label'], table['caption'], names)}\n\n{grid}\n\n{note}"
