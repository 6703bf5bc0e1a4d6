"""Labels for the points of a scatter plot, placed so that they cover no point or other label."""

from collections.abc import Iterable
from typing import Any

import numpy as np

SIZE = 7  # points
_DIRECTIONS = [(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)]


def label_points(ax: Any, xs: Any, ys: Any, labels: Iterable[str]) -> None:
    """Call it once the limits are set. The last point is labeled first; a far label gets a line."""
    # The layout is not final yet, so the axes are taken to be a little smaller than they are.
    width, height = 0.9 * ax.get_position().size * ax.figure.get_size_inches() * 72
    scaled = (ax.transScale + ax.transLimits).transform(np.column_stack([xs, ys]))
    points = scaled * (width, height)
    taken = [(x, y, 3.0, 3.0) for x, y in points]  # center and half sizes
    for (x, y), place, label in reversed(
        list(zip(points, zip(xs, ys, strict=True), labels, strict=True))
    ):
        across, up = 0.33 * SIZE * len(label), 0.55 * SIZE
        offsets = [
            (gap, dx * (across + gap), dy * (up + gap))
            for gap in (3.1, 10, 18, 28, 40)
            for dx, dy in _DIRECTIONS
        ]
        for gap, dx, dy in offsets:
            inside = across <= x + dx <= width + across and up <= y + dy <= height
            if inside and not any(
                abs(x + dx - a) < across + w and abs(y + dy - b) < up + h for a, b, w, h in taken
            ):
                line = {"arrowstyle": "-", "lw": 0.4, "shrinkA": 0} if gap > 4 else None
                style = {"size": SIZE, "ha": "center", "va": "center", "arrowprops": line}
                ax.annotate(label, place, (dx, dy), textcoords="offset points", **style)
                taken.append((x + dx, y + dy, across, up))
                break
