"""A formula's syntax tree as TeX, and as plain text with or without numbers in it."""

import ast
import math
from collections.abc import Mapping, Sequence

Numbers = Mapping[str, float | Sequence[float]]

_GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "eta": "η",
    "theta": "θ", "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "pi": "π", "rho": "ρ",
    "sigma": "σ", "tau": "τ", "phi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω", "Delta": "Δ",
    "Phi": "Φ",
}  # fmt: skip
_ACCENTS = {"hat": "\u0302", "bar": "\u0304"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_MOST_TERMS = 30


def digits(value: float) -> str:
    """A number to six figures or the whole unit, which is enough to check a step by hand."""
    if not math.isfinite(value):
        return "undefined"
    text = f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    return text.replace("-", "−", 1) if value < 0 else text


def _parts(name: str) -> tuple[str, list[str], list[str]]:
    base, *rest = filter(None, name.split("_"))
    return base, [p for p in rest if p in _ACCENTS], [p for p in rest if p not in _ACCENTS]


def symbol_tex(name: str) -> str:
    def word(part: str) -> str:
        if part in _GREEK:
            return "\\" + part
        return part if len(part) == 1 or part.isdigit() else rf"\mathrm{{{part}}}"

    base, accents, subscripts = _parts(name)
    tex = word(base)
    for accent in accents:
        tex = rf"\{accent}{{{tex}}}"
    return f"{tex}_{{{','.join(map(word, subscripts))}}}" if subscripts else tex


def symbol_text(name: str) -> str:
    base, accents, subscripts = _parts(name)
    return "_".join([_GREEK.get(base, base) + "".join(_ACCENTS[a] for a in accents), *subscripts])


def _rank(node: ast.expr) -> int:
    if isinstance(node, ast.UnaryOp):
        return _SUM
    if not isinstance(node, ast.BinOp):
        return _ATOM
    if isinstance(node.op, ast.Pow):
        return _POWER
    return _SUM if isinstance(node.op, ast.Add | ast.Sub) else _PRODUCT


def _function(node: ast.expr) -> str:
    return node.func.id if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else ""


def to_tex(node: ast.expr) -> str:
    def inner(child: ast.expr, rank: int, *, followed: bool = False) -> str:
        # Whatever follows a bare summation sign would seem to be part of the sum.
        open_sum = followed and _function(child) == "sum"
        tex = to_tex(child)
        leading = followed and rank == _PRODUCT and isinstance(child, ast.UnaryOp)
        second_sign = not followed and tex.startswith("-")
        enclosed = (_rank(child) < rank and not leading) or open_sum or second_sign
        return _bracket(tex) if enclosed else tex

    match node:
        case ast.Constant(value=int() | float() as value):
            return f"{value:,}".replace(",", "{,}")
        case ast.Name(id=name):
            return symbol_tex(name)
        case ast.UnaryOp(operand=operand):
            return "-" + inner(operand, _PRODUCT)
        case ast.BinOp(left=left, op=ast.Add(), right=right):
            return f"{to_tex(left)} + {inner(right, _SUM)}"
        case ast.BinOp(left=left, op=ast.Sub(), right=right):
            return f"{to_tex(left)} - {inner(right, _PRODUCT)}"
        case ast.BinOp(left=left, op=ast.Div(), right=right):
            return rf"\frac{{{to_tex(left)}}}{{{to_tex(right)}}}"
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            return f"{{{inner(left, _ATOM, followed=True)}}}^{{{to_tex(right)}}}"
        case ast.BinOp(left=left, op=ast.Mult(), right=right):
            first, second = inner(left, _PRODUCT, followed=True), inner(right, _PRODUCT)
            needs_sign = second.lstrip("{")[0].isdigit() or second.startswith(r"\frac")
            return first + (r" \times " if needs_sign else r"\,") + second
        case ast.Call(func=ast.Name(id=name), args=args):
            inside = ", ".join(map(to_tex, args))
            special = {
                "sqrt": rf"\sqrt{{{inside}}}",
                "abs": rf"\left|{inside}\right|",
                "sum": rf"\sum {inner(args[0], _PRODUCT)}",
            }
            if name == "mean" and isinstance(args[0], ast.Name):
                return rf"\overline{{{inside}}}"
            operator = name if len(name) == 1 else rf"\operatorname{{{name}}}"
            return special.get(name, operator + _bracket(inside))
    raise ValueError(f"a formula cannot hold {ast.unparse(node)}")


def _bracket(tex: str) -> str:
    return rf"\left({tex}\right)" if r"\frac" in tex or r"\sum" in tex else f"({tex})"


def to_text(node: ast.expr, numbers: Numbers | None = None, index: int | None = None) -> str:
    """The expression in symbols or, given `numbers`, with those in their place."""

    def inner(child: ast.expr, rank: int) -> str:
        text = to_text(child, numbers, index)
        negative = text.startswith("−") and rank > _SUM
        return f"({text})" if _rank(child) < rank or negative else text

    if numbers is not None and (isinstance(node, ast.Name) or _function(node) == "V"):
        value = numbers[ast.unparse(node)]
        if not isinstance(value, Sequence):
            return digits(value)
        return listed([digits(v) for v in value], "; ") if index is None else digits(value[index])
    match node:
        case ast.Constant(value=int() | float() as value):
            return f"{value:,}"
        case ast.Name(id=name):
            return symbol_text(name)
        case ast.UnaryOp(operand=operand):
            return "−" + inner(operand, _PRODUCT)
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            power = inner(right, _ATOM)
            return inner(left, _ATOM) + {"2": "²", "3": "³", "4": "⁴"}.get(power, f"^{power}")
        case ast.BinOp(left=left, op=op, right=right):
            sign, right_rank = {
                ast.Add: ("+", _SUM),
                ast.Sub: ("−", _PRODUCT),
                ast.Mult: ("×", _PRODUCT),
                ast.Div: ("/", _POWER),
            }[type(op)]
            return f"{inner(left, _rank(node))} {sign} {inner(right, right_rank)}"
        case ast.Call(func=ast.Name(id="sum" | "mean" as name), args=[term]) if numbers is not None:
            used = [numbers.get(ast.unparse(part)) for part in ast.walk(term)]
            count = max((len(v) for v in used if isinstance(v, Sequence)), default=1)
            terms = listed([to_text(term, numbers, i) for i in range(count)], " + ") or "0"
            return f"({terms})" if name == "sum" else f"(({terms}) / {count})"
        case ast.Call(func=ast.Name(id=name), args=args):
            inside = ("; " if numbers else ", ").join(to_text(a, numbers, index) for a in args)
            return f"{ {'sum': 'Σ', 'sqrt': '√'}.get(name, name) }({inside})"
    raise ValueError(f"a formula cannot hold {ast.unparse(node)}")


def listed(terms: list[str], separator: str) -> str:
    """Terms in a row, with the middle of a long series left out."""
    if len(terms) > _MOST_TERMS:
        terms = [*terms[:5], f"… {len(terms) - 7} more …", *terms[-2:]]
    return separator.join(terms)
