"""Which fish were counted, and what became of the others."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import species_name
from reportkit.subjects.trap.catch.fish_class import FishClass, age_name


def reconcile_catch(chapter: Chapter, fish: pd.DataFrame, catch: pd.DataFrame, used: Any) -> None:
    """Account for every fish. `used` is the catch that was expanded, as a column by site."""
    if fish.empty:
        return
    counts = fish.groupby(["excluded", "site"])["count"].sum()
    left_out = {reason: counts[reason] for reason in counts.index.levels[0] if reason}
    others = (catch["counted"] - catch["count"]).groupby(catch["site"]).sum()
    left_out["not examined, and allocated to other classes"] = others
    caption = phrase(
        "Reconciliation of the {species} catch.", species=species_name(fish["species"].iloc[0])
    )
    chapter.reconcile("catch", fish, used=used, left_out=left_out, caption=caption)


def write_catch_classes(
    chapter: Chapter, fish: pd.DataFrame, catch: pd.DataFrame, fish_class: FishClass
) -> None:
    """A paragraph on the fish that were excluded, allocated, or classified by a rule."""
    if fish.empty:
        return
    sentences = []
    if fish_class.by_length:
        template = "Measured fish were assigned to {names} by length-at-date criteria."
        sentences.append(phrase(template, names=list(map(_spoken, fish_class.by_length))))
    sites = fish["site"].nunique()
    blanks: dict[tuple[str, str], list[str]] = {}
    for (site, name), code in fish_class.blanks.items():
        blanks.setdefault((name, code), []).append(site)
    for (name, code), where in blanks.items():
        sentences.append(
            phrase(
                "Fish with no {name} recorded{where} were taken to be {meaning}.",
                name=_spoken(name),
                where=phrase(" at {sites}", sites=where) if len(where) < sites else "",
                meaning=_meaning(name, code),
            )
        )
    if unexamined := catch["counted"][catch["sample"] >= 0].sum():
        sentences.append(
            phrase(
                "Of {unexamined:,.0f} fish that were counted but not classified, an estimated "
                "{allocated:,.0f} were {fish}.",
                unexamined=unexamined,
                allocated=catch["allocated"].sum(),
                fish=_described(fish_class),
            )
        )
    excluded = fish[fish["excluded"] != ""].groupby("excluded")["count"].sum()
    excluded = excluded[excluded > 0]
    if len(excluded):
        sentences.append(
            phrase(
                "The estimate excludes {n:,.0f} other {species} in the catch ({why}{table}).",
                n=excluded.sum(),
                species=species_name(fish_class.species),
                why="" if excluded.size > 1 else f"{excluded.index[0]}; ",
                table=chapter.ref("tbl", "account-catch"),
            )
        )
    if not sentences:
        return
    names = {f"s{number}": each for number, each in enumerate(sentences)}
    chapter.say(" ".join(f"{{{name}}}" for name in names), **names)


def _described(fish_class: FishClass) -> str:
    return fish_class.name if fish_class.label else "of natural origin"


def _spoken(column: str) -> str:
    return column.replace("_", " ")


def _meaning(name: str, code: str) -> str:
    if code == "other":
        return f"of another {_spoken(name)}"
    return {
        "origin": f"of {code} origin",
        "run": f"of the {code} run",
        "brood_year": f"of the {code} brood",
        "age": f"of the {age_name(code)} age class",
        "life_stage": f"of the {code} stage",
    }[name]
