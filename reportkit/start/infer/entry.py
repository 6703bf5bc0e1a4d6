"""One entry under `tables`, as it is worked out."""

from dataclasses import dataclass, field
from typing import Any

from reportkit.records.schema import Column, table_specs
from reportkit.start.infer.draft import Interview, Noted, plain
from reportkit.start.infer.sheets import Found
from reportkit.start.infer.vocabulary import VOCABULARY

_ORDER = ("file", "sheet", "join", "weeks", "unpivot", "columns", "constants", "values", "scale")


@dataclass(eq=False)
class Source:
    """One entry, as it is worked out."""

    table: str
    found: Found
    settings: dict[str, Any] = field(default_factory=dict)
    inferred: bool = True  # or else its headings are the table's own

    def __getitem__(self, name: str) -> Any:
        return self.settings.setdefault(name, [] if name in ("exclude", "ignore") else {})

    def __post_init__(self) -> None:
        self.settings["file"] = self.found.place.path
        if self.found.place.sheet:
            self.settings["sheet"] = self.found.place.sheet
        if self.found.parent:
            place, key = self.found.parent[0].place, self.found.parent[1]
            sheet = {"sheet": place.sheet} if place.sheet else {}
            self.settings["join"] = {"file": place.path, **sheet, "by": key}

    def column_for(self, role: str) -> Column | None:
        roles = VOCABULARY["tables"].get(self.table, {})
        columns = table_specs()[self.table].columns
        return next((c for c in columns if roles.get(c.name, c.name) == role), None)

    def gives(self, name: str) -> bool:
        own = not self.inferred and self.found.sheet.find(name) is not None
        return own or name in self["columns"] or name in self["constants"]

    def headings(self) -> set[str]:
        given = [*plain(self["columns"]).values(), *([*rule["where"]] for rule in self["exclude"])]
        return {
            str(h).lstrip("-")
            for each in given
            for h in (each if isinstance(each, list) else [each])
        }

    def doubt(self, statement: str, interview: Interview) -> None:
        """Marks the line that names the file, which may have a question already."""
        earlier = self.settings["file"]
        if isinstance(earlier, Noted) and earlier.open:
            earlier.note += f" {statement}"
        else:
            self.settings["file"] = interview.confirm(statement, self.found.place.path)

    def leave_out(self, where: dict[str, Any], reason: Any) -> None:
        self["exclude"].append({"where": where, "reason": reason})

    def entry(self) -> dict[str, Any]:
        names = dict.fromkeys([*_ORDER, *self.settings])
        return {name: self.settings[name] for name in names if self.settings.get(name)}
