"""TeX to MathML, Typst and Word's own equations, in one pandoc call a format."""

import io
import json
import re
import zipfile
from collections.abc import Iterable
from functools import partial
from typing import Literal

from reportkit.render.fragments import Fragments
from reportkit.render.nodes import Math
from reportkit.render.pandoc import DISTRIBUTION, pandoc

Notation = Literal["html", "typst", "docx"]

_BETWEEN = "REPORTKITNEXT"
_FOUND = {
    "html": re.compile(r"<math.*</math>", re.DOTALL),
    "typst": re.compile(r"(?<=^\$).+(?=\$$)", re.DOTALL),
    "docx": re.compile(r"<m:oMath>.*</m:oMath>", re.DOTALL),
}
_RAISED_BRACKET = re.compile(r"(?<!\\left)(?<!\\big[lr])\(([^()]*)(?<!\\right)\)(?=[\^_])")
_GROUPED_NUMBER = re.compile(r"(?<![\d.])\d{1,3}(?:\{,\}\d{3})+(?:\.\d+)?")


def typeset(formulas: Iterable[Math], notation: Notation, fragments: Fragments) -> dict[Math, str]:
    """Each formula in the notation; an empty string where its TeX is not understood."""
    sources = {math: _source(math, notation) for math in formulas}
    converted = fragments.convert(
        f"math-{notation}", DISTRIBUTION, sources.values(), partial(_convert, notation)
    )
    return {math: converted[source] for math, source in sources.items()}


def upright(text: str) -> str:
    """TeX for plain text within a formula."""
    return r"\text{" + re.sub(r"[%$#&_{}]", r"\\\g<0>", text.replace("\\", "∖")) + "}"


def _source(math: Math, notation: Notation) -> str:
    # Otherwise the comma of 1{,}000 is spaced as punctuation.
    tex = _GROUPED_NUMBER.sub(lambda found: rf"\text{{{found[0].replace('{,}', ',')}}}", math.tex)
    if notation == "docx":  # otherwise the power is on the bracket alone, which LibreOffice refuses
        tex = _RAISED_BRACKET.sub(r"\\left(\1\\right)", tex)
    return json.dumps([{"t": "DisplayMath" if math.display else "InlineMath"}, tex])


def _convert(notation: Notation, sources: list[str]) -> list[str]:
    blocks = [
        {"t": "Para", "c": [inline]}
        for source in sources
        for inline in ({"t": "Math", "c": json.loads(source)}, {"t": "Str", "c": _BETWEEN})
    ]
    tree = json.dumps({"pandoc-api-version": [1, 23], "meta": {}, "blocks": blocks})
    output = pandoc(tree, "--from=json", f"--to={notation}", "--mathml", "--output=-")
    if notation == "docx":
        output = zipfile.ZipFile(io.BytesIO(output)).read("word/document.xml")
        # LibreOffice shows an error for each point of alignment; without them lines are centered.
        output = output.replace(b"<m:r><m:t>&amp;</m:t></m:r>", b"")
    pieces = output.decode().replace("\r\n", "\n").split(_BETWEEN)[:-1]
    matches = (_FOUND[notation].search(piece.strip()) for piece in pieces)
    return [found[0].strip() if found else "" for found in matches]


_WORDS = [
    (r"\\(?:begin|end)\{\w+\*?\}|\\(?:left|right|[bB]igg?[lr]?|displaystyle)\b|&", " "),
    (r"\\\\", "; "),
    (r"\\[,;:! ]|\\q?quad\b", " "),
    (r"\{,\}", ","),
    (r"\^\{?2\}?(?![\d.])", " squared "),
    (r"\\(?:text\w*|math\w+|operatorname)\s*\{([^{}]*)\}", r" \1 "),
    (r"\\(?:wide)?(hat|bar|tilde)\s*\{([^{}]*)\}", r"\2 \1 "),
    (r"_\{([^{}]*)\}", r" sub \1 "),
    (r"\^\{([^{}]*)\}", r" to the power \1 "),
    (r"\\sqrt\s*\{([^{}]*)\}", r" square root of (\1) "),
    (r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}", r" (\1) over (\2) "),
]
_SIGNS = {
    "\\cdot": "times",
    "\\times": "times",
    "\\pm": "plus or minus",
    "\\sim": "is distributed as",
    "\\approx": "is about",
    "_": "sub",
    "^": "to the power",
    "=": "equals",
    "+": "plus",
    "-": "minus",
}


def spoken(tex: str) -> str:
    """Alternative text for a formula whose author wrote none."""
    words, before = tex, ""
    while words != before:  # from the innermost braces outwards
        before = words
        for pattern, replacement in _WORDS:
            words = re.sub(pattern, replacement, words)
    for sign, word in _SIGNS.items():
        words = words.replace(sign, f" {word} ")
    return " ".join(re.sub(r"[\\{}]", " ", words).split()) or "formula"
