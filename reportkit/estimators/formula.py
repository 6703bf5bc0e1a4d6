"""Formulas that are evaluated, typeset and explained from one string, so none can drift."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from reportkit.estimators.typesetting import digits, listed, symbol_text, to_tex, to_text

# An Estimate, which is made from steps and so is defined after them.
Estimate: TypeAlias = Any

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "ln": np.log,
    "exp": np.exp,
    "abs": np.abs,
    # Half up, as a spreadsheet does; the inner rounding removes binary noise such as 2.4999999….
    "round": lambda x: np.sign(x) * np.floor(np.round(np.abs(x), 9) + 0.5),
    "min": lambda *x: np.min(x[0]) if len(x) == 1 else np.minimum.reduce(np.broadcast_arrays(*x)),
    "max": lambda *x: np.max(x[0]) if len(x) == 1 else np.maximum.reduce(np.broadcast_arrays(*x)),
    "sum": np.sum,
    "mean": lambda x: np.divide(np.sum(x), np.size(x)),
}


@dataclass(frozen=True)
class Step:
    """One step of a calculation, with the numbers that went into it."""

    value: float | None
    formula: Formula | None = None
    numbers: Mapping[str, Any] = field(default_factory=dict)
    inputs: tuple[Estimate, ...] = ()
    reason: str = ""
    words: str = ""
    tex: str = ""

    @classmethod
    def procedure(
        cls, words: str, value: float | None = None, /, *, tex: str = "", **numbers: Any
    ) -> Step:
        """A step that is a procedure, such as a fit, with the numbers that describe it."""
        return cls(value, numbers=numbers, words=words, tex=tex)

    @property
    def text(self) -> str:
        return self.formula.text if self.formula else self.words

    @property
    def worked(self) -> str:
        """The formula with this season's numbers in it."""
        outcome = "" if self.value is None else digits(self.value)
        if self.formula is None:
            return outcome and f"Result: {outcome}"
        with_numbers = to_text(self.formula.right, self.numbers)
        return " = ".join(dict.fromkeys(filter(None, [self.formula.name, with_numbers, outcome])))

    @property
    def terms(self) -> list[tuple[str, str, str]]:
        """Symbol, meaning and value of each number."""
        if self.formula is None:
            return [("", name.replace("_", " "), _shown(v)) for name, v in self.numbers.items()]
        meanings = self.formula.meanings
        return [
            (symbol_text(name), meanings.get(name, ""), _shown(value))
            for name, value in self.numbers.items()
            if name.isidentifier()
        ]


class Formula:
    """An equation such as "U = u*(M+1)/(m+1)", and what its symbols mean.

    Call it with a number, an Estimate or a sequence of either for each symbol on the right; other
    arguments are ignored, so an estimate and its variance can share theirs. V(x) is the variance
    of x, which is 0 for a plain number. `source` is markdown that credits the formula, and is
    printed with it.

    >>> step = Formula("p = m/M", p="efficiency", m="recaptures", M="marks")(m=7, M=70)
    >>> step.worked
    'p = 7 / 70 = 0.1'
    """

    def __init__(self, equation: str, source: str = "", /, **meanings: str) -> None:
        self.left, self.right = (
            ast.parse(f"({side})", mode="eval").body for side in equation.split("=", 1)
        )
        self.meanings, self.source = meanings, source
        self.name = to_text(self.left)
        self.text = f"{self.name} = {to_text(self.right)}"
        self.tex = f"{to_tex(self.left)} = {to_tex(self.right)}"
        self._symbols = list(dict.fromkeys(_symbols(self.right)))

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def _repr_latex_(self) -> str:
        return f"$${self.tex}$$"

    def __call__(self, /, **arguments: Any) -> Step:
        numbers: dict[str, Any] = {}
        inputs: dict[int, Estimate] = {}
        for name, of_variance in self._symbols:
            if name not in arguments:
                raise TypeError(f"{self.text} needs a value for {name}")
            given = arguments[name]
            many = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
            items = list(given) if many else [given]
            inputs.update((id(item), item) for item in items if _is_estimate(item))
            values = [_number(item, of_variance) for item in items]
            numbers[f"V({name})" if of_variance else name] = values if many else values[0]
        with np.errstate(all="ignore"):
            value = float(_evaluate(self.right, numbers))
        if math.isfinite(value):
            return Step(value, self, numbers, tuple(inputs.values()))
        return Step(None, self, numbers, tuple(inputs.values()), self._why_not(numbers, inputs))

    def _why_not(self, numbers: Mapping[str, Any], inputs: Mapping[int, Estimate]) -> str:
        for estimate in inputs.values():
            if estimate.value is None:
                return estimate.reason
        for name, value in numbers.items():
            if np.isnan(value).any():
                return f"no value is given for {self.meanings.get(name, name)}"
        divisors = [
            node.right
            for node in ast.walk(self.right)
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)
        ]
        with np.errstate(all="ignore"):
            zero = [d for d in divisors if np.any(_evaluate(d, numbers) == 0)]
        for name, _ in _symbols(zero[0]) if zero else ():
            if name in self.meanings and np.any(np.asarray(numbers.get(name, 1)) == 0):
                return f"it would divide by {self.meanings[name]}, which is zero"
        return "it would divide by zero" if zero else f"{self.text} is undefined for these data"


def _is_estimate(item: object) -> bool:
    return hasattr(item, "variance")


def _number(item: Any, of_variance: bool) -> float:
    if _is_estimate(item):
        item = item.variance if of_variance else item.value
    elif of_variance:
        return 0.0
    return math.nan if item is None else float(item)


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Iterable):
        return listed([_shown(each) for each in value], "; ")
    if value is None or _is_estimate(value) or isinstance(value, int | float | np.number):
        return digits(_number(value, False))
    return str(value)


def _symbols(node: ast.AST) -> list[tuple[str, bool]]:
    """Each symbol in reading order, and whether it is its variance that is wanted."""
    match node:
        case ast.Name(id=name):
            return [(name, False)]
        case ast.Call(func=ast.Name(id="V"), args=[ast.Name(id=name)]):
            return [(name, True)]
        case ast.Call(func=ast.Name(id=name), args=args):
            if name not in _FUNCTIONS:
                raise ValueError(f"a formula cannot hold {ast.unparse(node)}")
            return [symbol for arg in args for symbol in _symbols(arg)]
    return [symbol for child in ast.iter_child_nodes(node) for symbol in _symbols(child)]


def _evaluate(node: ast.expr, numbers: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.Name(id=name):
            return np.asarray(numbers[name])
        case ast.Call(func=ast.Name(id="V"), args=[ast.Name(id=name)]):
            return np.asarray(numbers[f"V({name})"])
        case ast.Call(func=ast.Name(id=name), args=args):
            return _FUNCTIONS[name](*(_evaluate(arg, numbers) for arg in args))
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](_evaluate(operand, numbers))
        case ast.BinOp(left=left, op=op, right=right):
            return _OPERATORS[type(op)](_evaluate(left, numbers), _evaluate(right, numbers))
    raise ValueError(f"a formula cannot hold {ast.unparse(node)}")
