"""Daggers, and the paragraph of limitations that they point to."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from reportkit.chapter.blocks import ResultRecord
from reportkit.chapter.wording import capitalized, join, species_name
from reportkit.render.document import Part
from reportkit.render.editing import filled, listed
from reportkit.render.mentions import FLAG
from reportkit.render.nodes import (
    Inline,
    Node,
    Paragraph,
    Quoted,
    Reference,
    Table,
    inlines,
    plain,
    runs_of,
    walk,
)
from reportkit.render.summary import LABEL, summary_rows

_NUMBER = re.compile(r"\d(?:[\d,.]*\d)?%?|\b(?:one|two|three|four|five|six|seven|eight|nine)\b")
_NUMBERS = re.compile(r"#(?:(?:,? and |, |–| to )#)+")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_MOST_NAMED = 4


def sentence(text: str) -> str:
    text = text.strip()
    return capitalized(text) + ("" if text.endswith((".", "!", "?")) else ".")


def _gist(caution: str, site: str) -> str:
    """The same for cautions that differ only in their numbers, plurals or site."""
    text = _NUMBER.sub("#", (caution.replace(site, "") if site else caution).lower())
    text = re.sub(r"\bwere\b", "was", _NUMBERS.sub("#", text))
    return re.sub(r"(?<=\w\w)(?:s|um|a)\b", "", text)


def principal_ids(results: Iterable[ResultRecord]) -> set[str]:
    """Those that the summary shows, and all those of a chapter that has no headline."""
    results = list(results)
    led = {result["chapter"] for result in results if result["headline"]}
    shown = {result["id"] for row in summary_rows(results) for result in row.values()}
    return shown | {r["id"] for r in results if r["headline"] or r["chapter"] not in led}


def limitations(results: list[ResultRecord], quoted: set[str], words: dict[str, str]) -> list[Node]:
    """A sentence for each kind of caution, and for whatever the chapter could not estimate."""
    principal = principal_ids(results)
    ranked = sorted(results, key=lambda result: not result["headline"])
    kinds: dict[str, dict[str, list[ResultRecord]]] = defaultdict(lambda: defaultdict(list))
    missing = defaultdict(list)
    sites = sorted({result["site"] for result in results}, key=lambda site: (-len(site), site))
    for result in ranked:
        for caution in result["cautions"] if result["id"] in principal else ():
            gist = _gist(caution, next((site for site in sites if site in caution), ""))
            kinds[gist][sentence(caution)].append(result)
        # Other years and broods are accounted for in their own tables.
        told = result["id"] in quoted and not _YEAR.search(
            f"{result['group']} {result['quantity']}"
        )
        if result["value"] is None and (result["headline"] or told):
            missing[result["reason"].rstrip(".")].append(result)
    scope = _Scope(results, words)
    sentences = [scope.caution(variants) for variants in kinds.values()]
    for reason, group in missing.items():
        what = capitalized(scope.names(group))
        # An ending that two labels share, such as ", 2011 migration", is said once.
        what = re.sub(r", ([^,]+) and ([^,]+), \1$", r" and \2 (\1)", what)
        sentences += map(str, filled(words["not_estimated"], what=what, reason=reason))
    mark: list[Inline] = [Quoted("", "", FLAG), " "] if kinds else []
    return [Paragraph([*mark, " ".join(sentences)])] if sentences else []


class _Scope:
    """Says which of a chapter's estimates a sentence is about, where that is not all of them."""

    def __init__(self, results: list[ResultRecord], words: dict[str, str]) -> None:
        self._words = words
        self._principal = [each for each in results if each["headline"]] or results
        self._sites = {each["site"] for each in results} - {""}

    def caution(self, variants: Mapping[str, list[ResultRecord]]) -> str:
        (text, results), *others = variants.items()
        details = [self._about(results, text)]
        told = f"{text} {details[0]}"
        similar = [self._variant(text, told, other, group) for other, group in others]
        if similar := list(dict.fromkeys(similar)):
            named = similar if len(similar) <= 2 * _MOST_NAMED else [self._words["others"]]
            series = "; ".join(named) if re.search(",| and ", "".join(named)) else join(named)
            details.append(f"{self._words['likewise']} {series}")
        detail = "; ".join(filter(None, details))
        return f"{text[:-1]} ({detail}){text[-1]}" if detail else text

    def _variant(self, first: str, told: str, text: str, results: list[ResultRecord]) -> str:
        old, new = _NUMBER.findall(first), _NUMBER.findall(text)
        pairs = zip(old, new, strict=True) if len(old) == len(new) else ()
        changed = [number for was, number in pairs if was != number]
        about = self._about(results, told) or self.names(results)
        return f"{about}, {changed[0]}" if len(changed) == 1 else about

    def _about(self, results: list[ResultRecord], text: str) -> str:
        principal = [each for each in results if each["headline"]]
        sites = list(dict.fromkeys(each["site"] for each in principal or results if each["site"]))
        there = [each for each in self._principal if each["site"] in sites or not sites]
        if not principal or len(principal) < len(there):
            first = (principal or results)[0]
            words = set(re.findall(r"\w+", first["label"].lower())) - {*first["species"].split()}
            if not words <= set(re.findall(r"\w+", text.lower())):
                return self.names(principal or [r for r in results if r["label"] == first["label"]])
        everywhere = {each["site"] for each in self._principal} - {""} <= set(sites)
        some = not everywhere and not all(site in text for site in sites)
        return self._places(sites) if some else ""

    def _places(self, sites: list[str]) -> str:
        if len(sites) <= 2 * _MOST_NAMED:
            return join(sites)
        counts = {"count": str(len(sites)), "total": str(len(self._sites))}
        return plain(filled(self._words["many_sites"], **counts))

    def names(self, results: list[ResultRecord]) -> str:
        by_label = defaultdict(list)
        for result in results:
            by_label[result["label"]].append(result["site"])
        by_sites = defaultdict(list)
        for label, sites in list(by_label.items())[:_MOST_NAMED]:
            named = list(dict.fromkeys(filter(None, sites)))
            where = self._places(named) if len(self._sites) > 1 else ""
            by_sites[where].append(in_sentence(label, self._sites))
        names = [
            join(labels) + (f" {self._words['at']} {where}" if where else "")
            for where, labels in by_sites.items()
        ]
        return join([*names, self._words["others"]] if len(by_label) > _MOST_NAMED else names)


def in_sentence(label: str, proper: Iterable[str]) -> str:
    """A heading or label as it is written within a sentence. `proper` names keep their capital."""
    word = re.split(r"[\s,-]", label)[0]
    common = word[1:].islower() and not any(word == name.split()[0] for name in proper if name)
    return species_name(label[0].lower() + label[1:]) if common else label


def place_daggers(
    part: Part, results: Mapping[str, ResultRecord], sections: set[str], words: dict[str, str]
) -> None:
    """One dagger for each headline with a caution, and for each other kind of caution.

    `results` are the principal ones, and `sections` are the labels that can be referred to.
    """
    marked: set[str] = set()
    told: set[tuple[str, str, str]] = set()

    def mark(runs: Iterable[list[Inline]], wanted: bool) -> list[str]:
        chapters, beside = [], set[tuple[str, str, str]]()
        for item in (item for run in runs for item in inlines(run)):
            if not (isinstance(item, Quoted) and item.mark and item.text):
                continue
            item.mark, result = "", results.get(item.result)
            if not (wanted and result and result["id"] not in marked):
                continue
            site = result["site"]
            gists = {(result["chapter"], site, _gist(each, site)) for each in result["cautions"]}
            if gists - (beside if result["headline"] else told):
                item.mark = FLAG
                chapters.append(result["chapter"])
            if item.mark or gists <= beside:
                marked.add(result["id"])
                told.update(gists)
                beside |= gists
        return chapters

    def note(chapters: list[str]) -> list[Inline]:
        labels = dict.fromkeys(f"sec:{chapter}.cautions" for chapter in chapters)
        where = listed([[Reference(label=label)] for label in labels if label in sections])
        general = not where or len(labels) > _MOST_NAMED
        return [f"{FLAG} ", *filled(words["dagger" if general else "dagger_note"], where=where)]

    nodes, elsewhere = list(walk(part.nodes)), []
    if part.kind == "summary":  # its table is what gets copied
        nodes.sort(key=lambda node: getattr(node, "anchor", "") != LABEL)
    for node in nodes:
        if isinstance(node, Table):
            rows = ([cell.content for cell in row] for row in node.rows)
            chapters = [each for row in rows for each in mark(row, not node.appendix)]
            mark([node.caption, *node.notes], False)
            node.notes += [note(chapters)] if chapters else []
        else:
            prose = isinstance(node, Paragraph)
            elsewhere += [each for each in mark(runs_of(node), prose) if each != part.id]
    mark((run for node in walk(part.supporting) for run in runs_of(node)), False)
    explained = part.kind == "summary" and any(
        isinstance(node, Table) and any(FLAG in str(each[:1]) for each in node.notes)
        for node in nodes
    )
    if elsewhere and not explained:
        part.nodes.append(Paragraph(note(elsewhere), "note"))
