"""The class of fish that a chapter is about, and its name."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from reportkit.chapter.wording import join, species_name
from reportkit.records.tables.trap.field_records import CLASSES
from reportkit.subjects.trap.catch.classes import age_of_brood
from reportkit.subjects.trap.catch.codes import CODES, FRY, age_code, among, coded
from reportkit.subjects.trap.catch.settings import ClassSettings

_AGE_NAMES = {"0": "subyearling", "1": "yearling"}


def age_name(age: str) -> str:
    return _AGE_NAMES.get(age, f"age-{age}")


def _plural(stage: str) -> str:
    return f"{stage}s" if stage.endswith(("smolt", "ling", "juvenile", "adult", "ant")) else stage


def wanted_classes(settings: ClassSettings) -> dict[str, tuple[str, ...]]:
    """The standard codes that the settings ask for, in each column that they restrict."""
    given = {name: getattr(settings, name) for name in CLASSES} | {"origin": [settings.origin]}
    if has_default_age(settings) and (settings.life_stage or settings.brood_year):
        given["age"] = []
    wanted = {name: tuple(map(CODES[name], values)) for name, values in given.items()}
    return {name: codes for name, codes in wanted.items() if codes and "all" not in codes}


def has_default_age(settings: ClassSettings) -> bool:
    return "age" not in settings.model_fields_set


@dataclass(frozen=True)
class FishClass:
    """`wanted` is what was selected; `seen`, the codes recorded among the fish selected."""

    species: str
    wanted: Mapping[str, tuple[str, ...]]
    seen: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The class that a blank was taken for, by site and column.
    blanks: Mapping[tuple[str, str], str] = field(default_factory=dict)
    by_length: tuple[str, ...] = ()  # the columns that were filled from length at date

    @property
    def name(self) -> str:
        """
        >>> FishClass("chinook", {"run": ("spring",), "age": ("0",)}).name
        'spring Chinook subyearlings'
        """
        return self._words(species_name(self.species), "juvenile")

    @property
    def label(self) -> str:
        """What sets these fish apart from the whole species, if anything."""
        return self._words("", "")

    @property
    def ages(self) -> set[int]:
        """Winters in fresh water; empty if nothing shows it."""
        stages = tuple(map(age_code, self.wanted.get("life_stage", ())))
        ages = self.wanted.get("age") or self.seen.get("age") or stages
        return {int(age) for age in ages} if all(map(str.isdigit, ages)) else set()

    @property
    def brood_years(self) -> set[int]:
        return set(map(int, self.wanted.get("brood_year") or self.seen.get("brood_year", ())))

    def includes(self, rows: pd.DataFrame) -> pd.Series:
        """Which rows, of trials or the like, record no other run, brood, age or stage."""
        kept = pd.Series(True, rows.index)
        for name, wanted in self.wanted.items():
            if name != "origin" and name in rows:
                codes = self._ages_of(rows) if name == "age" else coded(rows, name)
                kept &= (codes == "") | among(codes, name, wanted)
        return kept

    def _ages_of(self, rows: pd.DataFrame) -> pd.Series:
        """As recorded, or else as a trial's brood year or stage shows."""
        ages = coded(rows, "age")
        if "released" in rows:
            by_brood = age_of_brood(rows["brood_year"], rows["released"], self.species)
            stages = coded(rows, "life_stage")
            by_stage = stages.map(lambda stage: "0" if FRY.search(stage) else age_code(stage))
            ages = ages.mask(ages == "", by_brood)
            ages = ages.mask((ages == "") & by_stage.isin(("0", "1")), by_stage)
        return ages

    def _words(self, species: str, otherwise: str) -> str:
        ages = [age_name(age) for age in self.wanted.get("age", ())]
        nouns = list(self.wanted.get("life_stage", ()))
        if not nouns and set(ages) <= set(_AGE_NAMES.values()):
            nouns, ages = ages, []
        broods = self.wanted.get("brood_year", ())
        words = [
            join(ages) or ("" if nouns else otherwise),
            "hatchery" if self.wanted.get("origin") == ("hatchery",) else "",
            join(self.wanted.get("run", ())),
            species,
            join(map(_plural, nouns)),
            f"of the {join(broods)} brood{'s' if broods[1:] else ''}" if broods else "",
        ]
        return " ".join(filter(None, words))

    def __repr__(self) -> str:
        return self.name
