"""Formulas as a numbered equation, with the words that say what its symbols mean."""

import ast
import re
from collections.abc import Iterable, Sequence
from typing import Any

from reportkit.chapter.wording import join
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.typesetting import symbol_tex

_SPOKEN = {
    " = ": " equals ", " + ": " plus ", "−": " minus ", "×": "times", " / ": " divided by ",
    "²": " squared", "³": " cubed", "⁴": " to the fourth", "^": " to the power ",
    "Σ(": "the sum of (", "√(": "the square root of (", "V(": "the variance of (",
    "_": " sub ", "\u0302": " hat", "\u0304": " bar",
}  # fmt: skip


def formulas_of(things: Iterable[Any]) -> list[Formula]:
    """Formulas as given, and those by which estimates, or columns of them, were calculated."""
    found: list[Formula] = []
    for thing in things:
        if isinstance(thing, Formula):
            found.append(thing)
        elif isinstance(thing, Estimate):
            found += [step.formula for step in thing.steps if step.formula]
        elif isinstance(thing, Iterable) and not isinstance(thing, str):
            found += formulas_of(thing)
    return list({formula.tex: formula for formula in found}.values())


def typeset(formulas: Sequence[Formula]) -> str:
    if len(formulas) == 1:
        return formulas[0].tex
    lines = (formula.tex.replace(" = ", " &= ", 1) for formula in formulas)
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"


def spoken(formulas: Sequence[Formula]) -> str:
    """The alt text."""
    text = "; ".join(formula.text for formula in formulas)
    text = re.sub("|".join(map(re.escape, _SPOKEN)), lambda found: _SPOKEN[found[0]], text)
    return " ".join(text.split())


def where_line(formulas: Sequence[Formula]) -> str:
    """Markdown that names each symbol, or "" if no meaning was given."""
    meanings: dict[str, str] = {}
    for formula in formulas:
        nodes = [*ast.walk(formula.left), *ast.walk(formula.right)]
        used = {node.id for node in nodes if isinstance(node, ast.Name)}
        for symbol, meaning in formula.meanings.items():
            if symbol in used:
                meanings.setdefault(symbol, meaning)
    clauses = [f"${symbol_tex(symbol)}$ is {meaning}" for symbol, meaning in meanings.items()]
    sources = "; ".join(dict.fromkeys(formula.source for formula in formulas if formula.source))
    credit = f" ({sources})" if sources else ""
    return f"where {join(clauses)}{credit}." if clauses else ""
