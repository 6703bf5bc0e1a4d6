"""The id and label under which a result of a trap chapter is recorded."""

from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap.reading import TrapRecords


class Recorder:
    """Records the results of one site."""

    def __init__(self, chapter: Chapter, records: TrapRecords, site: str) -> None:
        self.chapter, self.records, self.site = chapter, records, site

    def __call__(
        self, value: Any, quantity: str, label: str, model: str = "", **details: Any
    ) -> Result:
        """A result of a `model` that is not the chapter's own gets an id that says so."""
        if not self.adopts(model):
            group = details.get("group", "total")
            details |= {"group": model if group == "total" else f"{group} {model}"}
            label, details["headline"] = f"{label}, {model}", False
            # Only the adopted estimate's limitations are for the report's reader.
            value = value.replace(flags=tuple(map(str, value.flags)))
        if details.get("rows") is not None and not _any(details["rows"]):
            details["rows"] = None
        about: dict[str, Any] = {
            "site": self.site,
            "species": self.records.species,
            "label": capitalized(label),
        }
        return self.chapter.record(value, quantity, **about, **details)

    def adopts(self, model: str) -> bool:
        return model in ("", "entered", self.chapter.settings.model)

    def fish(self, group: str = "total") -> str:
        return self.records.name_of(group)


def _any(rows: Any) -> bool:
    return bool(len(rows)) if hasattr(rows, "__len__") else True


def as_estimate(number: Any) -> Estimate:
    """A notebook's own formula may give plain numbers."""
    estimate = number if isinstance(number, Estimate) else Estimate(number)
    return estimate if estimate.method else estimate.replace(method="the notebook's own formula")
