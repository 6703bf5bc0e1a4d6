"""How a table goes on paper: type size, column widths, and whether it is turned or cut in panels.

Widths are reckoned from the characters, because having the typesetter measure every cell would
double its time, and Word needs them given in any case.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from reportkit.render.nodes import Cell, Inline, Table, plain

# A shorter table moves whole to the next page; a longer one breaks, and repeats its header.
UNBROKEN_ROWS = 14
# A dense table of more rows takes the smallest type and the least space.
PAGE_ROWS = 32
_SIZES = (9.5, 9.0, 8.5, 8.0)
# In ems. Text longer than `_WRAPPED` may take more lines, to leave room for other columns.
_GUTTER = 1.0
_WRAPPED = 11.0
_WIDEST_WORD = 24.0
_BOLD = 1.1


@dataclass(frozen=True)
class Panel:
    columns: list[int]
    widths: list[float]  # points
    indented: list[bool]  # by an em


@dataclass(frozen=True)
class Layout:
    size: float
    sideways: bool
    panels: list[Panel]

    def lines(self, row: list[Cell]) -> int:
        """About how many lines a row takes, in all its panels."""
        return sum(
            max(
                int(0.9 * _width(_words(row[at].content)) * self.size // max(width, 1)) + 1
                for at, width in zip(panel.columns, panel.widths, strict=True)
            )
            for panel in self.panels
        )


def lay_out(table: Table, upright_width: float, sideways_width: float) -> Layout:
    layout = _laid_out(table, upright_width, sideways_width, _WRAPPED)
    if layout.sideways or layout.panels[1:]:  # wrapping short phrases too may avoid that
        narrow = _laid_out(table, upright_width, sideways_width, _WRAPPED / 2)
        return layout if narrow.sideways or narrow.panels[1:] else narrow
    return layout


def _laid_out(table: Table, upright_width: float, sideways_width: float, wrap: float) -> Layout:
    least, unwrapped, most = zip(
        *(_needs(table, at, wrap) for at in range(len(table.columns))), strict=True
    )
    every = list(range(len(least)))

    def panel(columns: list[int], size: float, width: float) -> Panel:
        wanted = most if sum(most) * size <= width else unwrapped
        return Panel(
            columns,
            _shared(
                [least[at] * size for at in columns], [wanted[at] * size for at in columns], width
            ),
            [_indented(table, at) for at in columns],
        )

    sizes = _SIZES[3 if len(table.rows) > PAGE_ROWS else 2 :] if table.dense else _SIZES
    for size in sizes[:-1]:  # slightly smaller type reads better than wrapped cells
        if sum(unwrapped) * size <= upright_width:
            return Layout(size, False, [panel(every, size, upright_width)])
    for size in sizes:
        if sum(least) * size <= upright_width:
            return Layout(size, False, [panel(every, size, upright_width)])
    # A few rows turned sideways would leave that page, and the one before, nearly empty.
    size = _SIZES[-2]
    if len(table.rows) <= UNBROKEN_ROWS // 2:
        room = min(upright_width / size, (sum(least) + least[0]) / 2 + max(least[1:], default=0))
        if len(halves := list(_groups(least, room))) == 2:
            return Layout(size, False, [panel(group, size, upright_width) for group in halves])
    for size in sizes:
        if sum(least) * size <= sideways_width:
            return Layout(size, True, [panel(every, size, sideways_width)])
    groups = _groups(least, sideways_width / size)
    return Layout(size, True, [panel(group, size, sideways_width) for group in groups])


def _groups(least: tuple[float, ...], room: float) -> Iterator[list[int]]:
    """Runs of columns that fit, each led by the first column, which names the rows."""
    group = [0]
    for at in range(1, len(least)):
        if len(group) > 1 and sum(least[each] for each in group) + least[at] > room:
            yield group
            group = [0]
        group.append(at)
    yield group


def _shared(least: list[float], most: list[float], width: float) -> list[float]:
    spare, wanted = width - sum(least), sum(most) - sum(least)
    if wanted > max(spare, 0):
        return [low + (high - low) * spare / wanted for low, high in zip(least, most, strict=True)]
    # Figures far apart are hard to read across, so a table of a few columns stays narrower.
    extra = (width - sum(most)) / len(most)
    if sum(most) + 60 * len(most) < 0.75 * width:
        extra = 60
    return [high + extra for high in most]


def _needs(table: Table, at: int, wrap: float) -> tuple[float, float, float]:
    """A column's width in ems: the least, with no cell wrapped, and with no heading wrapped."""
    heading = plain(table.columns[at].heading)
    # A heading may take three lines.
    least = max(_longest_word(heading), min(_width(heading) / 2.6, _WRAPPED)) * _BOLD
    unwrapped = least
    for position, row in enumerate(table.rows):
        text = _words(row[at].content)
        scale = _BOLD if position in table.total_rows else 1
        whole = _width(text) * scale
        unwrapped = max(unwrapped, whole)
        if whole > least:
            least = max(
                least,
                min(whole, _WRAPPED if table.columns[at].numeric else wrap),
                _longest_word(text) * scale,
            )
    gutter = _GUTTER + _indented(table, at)
    most = max(unwrapped, min(_width(heading) * _BOLD, _WRAPPED))
    return least + gutter, unwrapped + gutter, most + gutter


def _indented(table: Table, at: int) -> bool:
    """Text set left would crowd the figures set right just before it."""
    return at > 0 and table.columns[at - 1].numeric and not table.columns[at].numeric


def _words(content: list[Inline]) -> str:
    return content[0] if len(content) == 1 and isinstance(content[0], str) else plain(content)


def _longest_word(text: str) -> float:
    return min(max(map(_width, re.split(r"\s", text))), _WIDEST_WORD)


@lru_cache(maxsize=20_000)
def _width(text: str) -> float:
    return sum(map(_character_width, text))


@cache
def _character_width(character: str) -> float:
    """Generous for both Libertinus Serif and Times."""
    if character in " .,:;'ijl|!":
        return 0.28
    if character in "()-/frtsI[]":
        return 0.38
    if character in "mw%MW@&—":
        return 0.88
    if character.isupper():
        return 0.7
    return 0.51 if character.isascii() or character == "–" else 0.62
