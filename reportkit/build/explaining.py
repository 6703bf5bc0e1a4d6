"""A result's explanation as text, followed down to the files and rows."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from reportkit.problems import InputError, Problem, nearest


def explanation(result_id: str, kept: Mapping[str, Any]) -> str:
    """The result in full, then each result that fed it, once. `kept` is what the build saved."""
    results, sources = kept["results"], kept["sources"]
    shown: set[str] = set()
    if result_id not in results:
        asked = set(re.split(r"[.\s]+", result_id.casefold()))
        close = [name for name in results if asked <= set(name.casefold().split("."))]
        close.sort(key=lambda name: not results[name]["headline"])
        advice = (
            " Did you mean one of these?" + "".join(f"\n  {name}" for name in close[:10])
            if close
            else nearest(result_id, results) or " The ids are in results.csv."
        )
        raise InputError(Problem(f"There is no result '{result_id}'.{advice}"))
    order, lines = [result_id], []
    for name in order:
        result = results[name]
        if len(order) > 1 and name == order[1]:
            lines += ["The results that fed it", "=======================", ""]
        site = result["site"] and f", {result['site']}"
        lines += [f"{result['label']}{site}: {result['printed']['full']}", f"  Id: {name}"]
        if result["value"] is None:
            lines.append(f"  Not estimable, because {result['reason']}")
        else:
            lines.append(f"  Unrounded: {result['value']:.12g} ({result['unit']})")
        lines += _working(result["explanation"], "  ", order)
        lines += [f"  Data: {source}" for source in sources.get(name, [])]
        for key in kept.get("input_rows", {}).get(name, []):
            lines += [] if key in shown else _rows(kept["extracts"][key])
            shown.add(key)
        lines.append("")
    return "\n".join(lines).rstrip()


def _rows(extract: Mapping[str, Any]) -> Iterator[str]:
    grid = [extract["columns"], *extract["rows"]]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    yield f"    From {extract['source'].rpartition(', row')[0]}:"
    yield from ("      " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in grid)
    if extract["more"]:
        yield f"      and {extract['more']:,} more"


def _working(node: Mapping[str, Any], indent: str, order: list[str]) -> Iterator[str]:
    if node.get("method"):
        yield f"{indent}Method: {node['method']}"
    for step in node.get("steps", []):
        yield f"{indent}{step['formula']}"
        if step["worked"]:
            yield f"{indent}  {step['worked']}"
        for term in step["terms"]:
            if term["meaning"]:
                name = ", ".join(filter(None, [term["symbol"], term["meaning"]]))
                yield f"{indent}    {name}: {term['value']}"
    yield from (f"{indent}Flag: {flag}" for flag in node.get("flags", []))
    for fed in node.get("inputs", []):
        link = f" [{fed['result']}]" if "result" in fed else ""
        yield f"{indent}From {fed['name']}: {fed['printed']}{link}"
        if link and fed["result"] not in order:
            order.append(fed["result"])
        yield from _working(fed, indent + "    ", order)
