"""The one style of every figure. Series differ in lightness and shape, to read in grayscale."""

import io
import re
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from cycler import cycler
from matplotlib import dates as mdates
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from reportkit.chapter import printing
from reportkit.estimators.estimate import Estimate

WIDTH = 6.5  # inches, the width of the text
INK, GRAY, PALE = "#222222", "#6b6b6b", "#d9dee2"
GREY = GRAY  # as notebooks of 0.2.0 spell it


class Series(NamedTuple):
    color: str
    marker: str
    line: Any
    hatch: str

    @property
    def colour(self) -> str:
        """As notebooks of 0.2.0 spell it."""
        return self.color

    @property
    def lines(self) -> dict[str, Any]:
        """Keywords for `ax.plot`."""
        return {"color": self.color, "linestyle": self.line}

    @property
    def points(self) -> dict[str, Any]:
        """Keywords for `ax.plot` or `ax.errorbar`, without a line."""
        return {"color": self.color, "marker": self.marker, "linestyle": "none"}

    @property
    def bars(self) -> dict[str, Any]:
        """Keywords for `ax.bar`."""
        return {"color": self.color, "hatch": self.hatch, "edgecolor": "white", "linewidth": 0.4}


SERIES = (
    Series("#1f5673", "o", "-", ""),
    Series("#e0962b", "s", "--", "////"),
    Series("#4f9a82", "^", "-.", "...."),
    Series("#7a2e3b", "D", ":", "\\\\\\\\"),
    Series("#9db8d1", "v", (0, (5, 1, 1, 1, 1, 1)), "xxxx"),
    Series("#555555", "P", (0, (8, 2)), "----"),
)

STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # comes with matplotlib, so every machine draws the same
    "font.size": 8.5,
    "text.parse_math": False,  # users' names hold dollar signs
    "text.color": INK,
    "axes.prop_cycle": cycler(color=[each.color for each in SERIES]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GRAY,
    "axes.linewidth": 0.6,
    "axes.labelcolor": INK,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "xtick.color": GRAY,
    "ytick.color": GRAY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "hatch.linewidth": 0.5,
    "errorbar.capsize": 2,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "figure.labelsize": 8.5,
    "svg.fonttype": "path",
    "svg.hashsalt": "reportkit",
}


def series(position: int) -> Series:
    return SERIES[position % len(SERIES)]


def values(estimates: Iterable[Estimate]) -> np.ndarray:
    """What cannot be estimated is NaN here, which matplotlib leaves undrawn."""
    return np.array([each.value for each in estimates], dtype=float)


def error_bars(estimates: Iterable[Estimate]) -> np.ndarray:
    """The 95% limits, as `yerr` or `xerr` wants them."""
    low, value, high = (
        np.array([(e.low, e.value, e.high) for e in estimates], dtype=float).reshape(-1, 3).T
    )
    return np.clip([value - low, high - value], 0, None)


def percent(axis: Axis) -> None:
    axis.set_major_formatter(lambda share, _: f"{printing.number(round(100 * share, 9))}%")


def day_labels(axis: Axis) -> None:
    axis.set_major_formatter(lambda x, _: printing.date(mdates.num2date(x), "day", short=True))


def whole_numbers(axis: Axis) -> None:
    axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, min_n_ticks=1))


def legend(*axes: Axes, columns: int = 4) -> None:
    """One legend above the figure, where it can cover no data."""
    entries: dict[str, Any] = {}
    for ax in axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if entries:
        axes[0].figure.legend(entries.values(), entries, loc="outside upper left", ncols=columns)


def to_svg(figure: Figure) -> tuple[str, list[str]]:
    """The drawing, and a warning for each character that the font lacks."""
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            _print_ticks_as_text_does(axis)
    drawing = io.StringIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        FigureCanvasSVG(figure)
        if engine := figure.get_layout_engine():
            # Laying out here, once, spares matplotlib a whole trial drawing.
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.canvas.print_svg(drawing, metadata={"Date": None, "Creator": None})  # type: ignore[attr-defined]
    lacking = {found[1] for w in caught if (found := re.match(r"Glyph (\d+)", str(w.message)))}
    return drawing.getvalue(), [
        f"The figures' font lacks the character '{chr(int(code))}'." for code in sorted(lacking)
    ]


def _print_ticks_as_text_does(axis: Axis) -> None:
    """Replace matplotlib's default labels; those that a notebook chose are left alone."""
    formatter = axis.get_major_formatter()
    low, high = sorted(axis.get_view_interval())
    if isinstance(formatter, mdates.AutoDateFormatter) and 3 < high - low < 500:
        axis.set_major_locator(mdates.AutoDateLocator(minticks=3, maxticks=8))
        day_labels(axis)
    elif isinstance(formatter, mdates.AutoDateFormatter):
        axis.set_major_formatter(mdates.ConciseDateFormatter(axis.get_major_locator()))
    elif isinstance(formatter, ticker.LogFormatter):
        axis.set_major_formatter(lambda x, _: printing.number(x))
        axis.set_minor_formatter(ticker.NullFormatter())
        if high < 100 * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    elif type(formatter) is ticker.ScalarFormatter and 1800 < low < high < 2200:
        if isinstance(axis.get_major_locator(), ticker.AutoLocator):
            whole_numbers(axis)
        axis.set_major_formatter(lambda x, _: f"{x:.0f}")
    elif type(formatter) is ticker.ScalarFormatter and max(-low, high) >= 1000:
        axis.set_major_formatter(lambda x, _: printing.number(x))
