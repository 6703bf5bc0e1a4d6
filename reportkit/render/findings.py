"""What the report itself says of the results: the summary's table and each chapter's cautions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from string import ascii_lowercase

from reportkit.chapter.blocks import ResultRecord
from reportkit.render.nodes import (
    Cell,
    Column,
    Heading,
    Inline,
    Listing,
    Node,
    Paragraph,
    Quoted,
    Reference,
    Styled,
    Table,
)

HEADLINE_LABEL = "tbl:summary.headline"
# A caution names this many results, and counts the rest.
_MOST_NAMED = 6
_PLAIN_UNITS = ("", "fish", "proportion", "day of year")


def headline_table(
    results: list[ResultRecord], numbers: dict[str, str], words: dict[str, str]
) -> Table:
    """`numbers` are those of the chapters. Each flag is a lettered note."""
    letters: dict[str, str] = {}
    several_sites = len({result["site"] for result in results}) > 1
    rows = []
    for result in results:
        for caution in _cautions(result):
            repeats, position = divmod(len(letters), 26)
            letters.setdefault(caution, ascii_lowercase[position] * (repeats + 1))
        marks = ",".join(sorted(letters[caution] for caution in _cautions(result)))
        unit, label = result["unit"], result["label"]
        unit = "" if unit in _PLAIN_UNITS or unit.lower() in label.lower() else f" ({unit})"
        rows.append(
            [
                Cell([label + unit]),
                *[Cell([result["site"]])] * several_sites,
                *(_aspect(result, aspect) for aspect in ("value", "ci", "cv")),
                Cell([marks] if marks else []),
                Cell([Reference([numbers[result["chapter"]]], f"sec:{result['chapter']}")]),
            ]
        )
    columns = [
        Column([words["result"]]),
        *[Column([words["site"]])] * several_sites,
        *(Column([words[name]], numeric=True) for name in ("estimate", "interval", "cv")),
        Column([words["cautions"]]),
        Column([words["chapter"]], numeric=True),
    ]
    if not letters:
        del columns[-2]
        for row in rows:
            del row[-2]
    notes: list[list[Inline]] = [
        [Styled("strong", [letter]), f"\u2002{text}"] for text, letter in letters.items()
    ]
    return Table(columns, rows, [words["headline_caption"]], HEADLINE_LABEL, notes=notes)


def _cautions(result: ResultRecord) -> list[str]:
    reason = [_sentence(result["reason"])] if result["value"] is None else []
    return list(dict.fromkeys([*reason, *map(_sentence, result["flags"])]))


def _aspect(result: ResultRecord, aspect: str) -> Cell:
    text, value, se = result["printed"].get(aspect), result["value"], result["se"]
    if not text or (aspect != "value" and se == 0):
        return Cell(["–"])
    numbers = {"value": value, "cv": se / abs(value) if se and value else None}
    number = None if result["unit"] == "day of year" else numbers.get(aspect)
    return Cell([Quoted(text, result["id"])], number)


def cautions(chapter: str, results: list[ResultRecord], words: dict[str, str]) -> list[Node]:
    """The section that closes a chapter, if any of its results is flagged or not estimable."""
    flagged, missing = defaultdict(list), defaultdict(list)
    for result in results:
        for flag in result["flags"]:
            flagged[_sentence(flag)].append(result)
        if result["value"] is None:
            missing[_sentence(result["reason"])].append(result)
    several_sites = len({result["site"] for result in results} - {""}) > 1
    section: list[Node] = []
    for lead, groups in ((words["flagged"], flagged), (words["not_estimable"], missing)):
        items: list[list[Node]] = [
            [Paragraph([text, " ", *_named(group, several_sites, words)])]
            for text, group in groups.items()
        ]
        if items:
            section += [Paragraph([lead]), Listing(items)]
    return [Heading(2, [words["cautions"]], f"sec:{chapter}.cautions"), *section] if section else []


def _named(
    results: Iterable[ResultRecord], with_site: bool, words: dict[str, str]
) -> Iterator[Inline]:
    ordered = sorted(
        results, key=lambda result: (not result["headline"], result["group"] != "total")
    )
    shown = ordered if len(ordered) <= _MOST_NAMED + 1 else ordered[:_MOST_NAMED]
    names: list[Inline] = []
    for result in shown:
        site = f", {result['site']}" if with_site and result["site"] else ""
        names += ["; "] * bool(names) + [Quoted(result["label"] + site, result["id"])]
    if rest := len(ordered) - len(shown):
        names.append("; " + words["more_results"].replace("{count}", str(rest)))
    yield Styled("muted", [f"{words['applies_to']} ", *names, "."])


def _sentence(text: str) -> str:
    text = text.strip()
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "!", "?")) else ".")
