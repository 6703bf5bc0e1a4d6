"""What the report itself says of the results: the summary's table and each chapter's cautions."""

from collections import defaultdict
from string import ascii_lowercase

from reportkit.chapter.blocks import ResultRecord
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.chapter.wording import capitalized
from reportkit.render.mentions import mark_once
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
_MOST_NAMED = 4
_NONE = "–"
_PLAIN_UNITS = ("", "fish", "proportion", DAY_OF_YEAR)


def digest(title: str, summary: list[Node]) -> list[Node]:
    """A chapter's sentences for the summary, run together under its title."""
    merged: list[Node] = [Paragraph([Styled("strong", [_sentence(title)])])]
    for node in summary:
        if isinstance(node, Paragraph) and isinstance(last := merged[-1], Paragraph):
            last.content += [" ", *node.content]
            mark_once(last.content)
        else:
            merged.append(node)
    return merged if summary else []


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
    for at in reversed(range(len(columns))):
        if all(row[at].content in ([], [_NONE]) for row in rows):
            del columns[at]
            for row in rows:
                del row[at]
    notes: list[list[Inline]] = [
        [Styled("strong", [letter]), f"\u2002{text}"] for text, letter in letters.items()
    ]
    if any(column.heading == [words["cv"]] for column in columns):
        notes.append([words["cv_note"]])
    return Table(columns, rows, [words["headline_caption"]], HEADLINE_LABEL, notes=notes)


def _cautions(result: ResultRecord) -> list[str]:
    reason = [_sentence(result["reason"])] if result["value"] is None else []
    return list(dict.fromkeys([*reason, *map(_sentence, result["flags"])]))


def _aspect(result: ResultRecord, aspect: str) -> Cell:
    text, value, se = result["printed"].get(aspect), result["value"], result["se"]
    if not text or (aspect != "value" and se == 0):
        return Cell([_NONE])
    numbers = {"value": value, "cv": se / abs(value) if se and value else None}
    number = None if result["unit"] == DAY_OF_YEAR else numbers.get(aspect)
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
            [Paragraph([text, " ", _named(group, several_sites, words)])]
            for text, group in groups.items()
        ]
        if items:
            section += [Paragraph([lead]), Listing(items)]
    return [Heading(2, [words["cautions"]], f"sec:{chapter}.cautions"), *section] if section else []


def _named(results: list[ResultRecord], with_sites: bool, words: dict[str, str]) -> Styled:
    """The results' labels, the main ones first; a label or its stem is said only once."""
    by_label = defaultdict(list)
    for result in sorted(
        results, key=lambda each: (not each["headline"], each["group"] != "total")
    ):
        by_label[result["label"]].append(result)
    groups = list(by_label.values())
    shown = groups if len(groups) <= _MOST_NAMED + 1 else groups[:_MOST_NAMED]
    names: list[Inline] = []
    stem = ""  # of the label before: "Chum migrants" in "Chum migrants, week 19"
    for group in shown:
        label = group[0]["label"]
        head, _, tail = label.rpartition(", ")
        if head and head == stem:
            names.append(", ")
            label = tail
        elif names:
            names.append("; ")
        stem = head
        if with_sites and all(result["site"] for result in group):
            for at, each in enumerate(group):
                names += [", " if at else f"{label} (", Quoted(each["site"], each["id"])]
            names.append(")")
        else:
            names.append(Quoted(label, group[0]["id"]))
    if rest := len(results) - sum(map(len, shown)):
        names.append("; " + words["more_results"].replace("{count}", str(rest)))
    return Styled("muted", [f"{words['applies_to']} ", *names, "."])


def _sentence(text: str) -> str:
    text = text.strip()
    return capitalized(text) + ("" if text.endswith((".", "!", "?")) else ".")
