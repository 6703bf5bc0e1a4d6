"""Recorded results: their ids, their printed forms and their explanations."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from reportkit.chapter import printing
from reportkit.chapter.blocks import Explanation, ResultRecord, Working
from reportkit.chapter.wording import capitalized, slug, species_name
from reportkit.estimators.estimate import Caution, Estimate, Minimum
from reportkit.estimators.formula import Step
from reportkit.estimators.typesetting import symbol_text, to_text

# An explanation spells out this many unrecorded estimates; any more are given by value alone.
_MOST_SPELT_OUT = 80


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Estimate):
    """An estimate that has been recorded. Wherever it is quoted, it leads to its explanation."""

    id: str
    site: str
    species: str
    group: str
    quantity: str
    unit: str
    label: str
    format: str

    def __format__(self, spec: str) -> str:
        return printing.aspect_of(self, *printing.split_spec(spec))

    def __repr__(self) -> str:
        return format(self, "full")


@dataclass(frozen=True, repr=False, kw_only=True)
class EarlierEstimate(Estimate):
    """A result of an earlier season, with the id that it has in that season's own report."""

    earlier: tuple[str, int]


def as_result(estimate: Estimate, **identity: Any) -> Result:
    kept = {each.name: getattr(estimate, each.name) for each in fields(Estimate)}
    return Result(**kept, **identity)


def result_id(chapter_id: str, site: str, species: str, group: str, quantity: str) -> str:
    return ".".join([chapter_id, *filter(None, map(slug, (site, species, group, quantity)))])


def default_label(species: str, group: str, quantity: str) -> str:
    what = " ".join(filter(None, [species_name(species), quantity.replace("_", " ")]))
    return capitalized(what if group == "total" else f"{what}, {group}")


_IDENTITY = ("id", "site", "species", "group", "quantity", "unit", "label", "format")


def to_record(result: Result, *, printed: bool = True, **rest: Any) -> ResultRecord:
    numbers = ("value", "variance", "se", "low", "high", "method", "reason")
    record: Any = {name: getattr(result, name) for name in (*_IDENTITY, *numbers)}
    record["flags"] = list(map(str, result.flags))
    record["cautions"] = list(map(str, result.cautions))
    record["minimum"] = [str(flag) for flag in result.flags if isinstance(flag, Minimum)]
    if printed:
        record["printed"] = {each: printing.aspect_of(result, each) for each in printing.ASPECTS}
    return record | rest


def from_record(record: Any) -> Result:
    return Result(
        record["value"],
        record["variance"],
        method=record["method"],
        limits=(record["low"], record["high"]),
        flags=tuple(_flag(text, record) for text in record["flags"]),
        reason=record["reason"],
        **{name: record[name] for name in _IDENTITY},
    )


def _flag(text: str, record: ResultRecord) -> str:
    if text in record["minimum"]:
        return Minimum(text)
    return Caution(text) if text in record["cautions"] else text


def from_earlier(record: Any, season: int, year: int) -> EarlierEstimate:
    result = from_record(record)
    words = f"Calculated from the records of {year}, as this season's was."
    return EarlierEstimate(
        result.value,
        result.variance,
        method=result.method,
        limits=result.limits,
        flags=tuple(type(flag)(f"{year}: {flag}") for flag in result.flags),
        reason=result.reason,
        name=f"{result.label}, {year}",
        steps=(Step.procedure(words, result.value),),
        earlier=(result.id, season),
    )


def matching(records: Iterable[Any], where: Mapping[str, str]) -> list[ResultRecord]:
    wanted = {key: slug(name) for key, name in where.items()}
    return [r for r in records if all(slug(r[key]) == name for key, name in wanted.items())]


def results_digest(records: Iterable[ResultRecord]) -> str:
    """Changes when anything does that another chapter can see of these results."""
    hidden = ("explanation", "rows", "headline")
    seen = [{name: r for name, r in record.items() if name not in hidden} for record in records]
    return hashlib.sha256(json.dumps(seen, sort_keys=True).encode()).hexdigest()


def explain(result: Result, recorded: Mapping[int, Result]) -> Explanation:
    """The working of `result`, down to other results. `recorded` is by `id()` of the estimate."""
    seen: set[int] = set()

    def node(estimate: Estimate, name: str) -> Explanation:
        known = estimate if isinstance(estimate, Result) else recorded.get(id(estimate))
        if known is not None and estimate is not result:
            return {"name": known.label, "printed": format(known), "result": known.id}
        account: Explanation = {"name": name, "printed": printing.aspect_of(estimate)}
        if id(estimate) in seen or len(seen) > _MOST_SPELT_OUT:
            return account
        seen.add(id(estimate))
        account["method"] = estimate.method
        account["steps"] = [_working(step) for step in estimate.steps]
        account["inputs"] = [node(each, _name(each, estimate)) for each in estimate.inputs]
        account["flags"] = list(map(str, estimate.flags))
        return account

    return node(result, result.label)


def _name(estimate: Estimate, parent: Estimate) -> str:
    """Its own name, else what its formula, or the formula that it went into, calls it."""
    if estimate.name:
        return estimate.name
    for step in estimate.steps:
        if step.formula and step.value == estimate.value:
            meanings = {symbol_text(s): meaning for s, meaning in step.formula.meanings.items()}
            if meaning := meanings.get(to_text(step.formula.left)):
                return capitalized(meaning)
    for step in parent.steps:
        for symbol, value in step.numbers.items():
            if step.formula and value == estimate.value and symbol in step.formula.meanings:
                return capitalized(step.formula.meanings[symbol])
    return capitalized(estimate.method or "value")


def _working(step: Step) -> Working:
    return {
        "tex": step.formula.tex if step.formula else step.tex,
        "formula": step.text,
        "worked": step.worked,
        "terms": [{"symbol": s, "meaning": meaning, "value": v} for s, meaning, v in step.terms],
    }
