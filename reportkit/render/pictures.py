"""Photos, maps and logos from the report folder, and the size of any picture."""

import base64
import io
import json
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from reportkit.render.fragments import Fragments, digest
from reportkit.render.nodes import Figure, Picture, plain

# 300 dots an inch across a page. A camera's originals would make the report too large to mail.
_LONGEST_SIDE = 2000
_POINTS = {"pt": 1.0, "px": 0.75, "": 0.75, "in": 72.0, "cm": 72 / 2.54, "mm": 72 / 25.4}
_TALLEST, _PAGE = 520.0, 590.0


class PictureError(Exception):
    """Says why a file cannot be used as a picture."""


def find_picture(name: str, folder: Path) -> Path:
    """The file that `name` means: in text/, beside the prose, or else in the report folder."""
    if re.match(r"[a-z]+://", name, re.IGNORECASE):
        raise PictureError(f"'{name}' is on the web. Save a copy in the report folder.")
    for base in (folder / "text", folder):
        path = (base / name.replace("\\", "/")).resolve()
        if path.is_file():
            if not path.is_relative_to(folder.resolve()):
                raise PictureError(f"'{name}' is outside the report folder. Copy it there.")
            return path
    raise PictureError(f"There is no picture '{name}' in text/ or in the report folder.")


def read_picture(path: Path, fragments: Fragments, data: bytes | None = None) -> Picture:
    """`data` stands for the file, where the picture is kept within a notebook."""
    try:
        data = path.read_bytes() if data is None else data
        if path.suffix.lower() == ".svg":
            ElementTree.fromstring(data)
            return drawing(data)
        key = digest(data)
        # Sixteen files, so that one photo does not mean reading all the others.
        fitted = fragments.convert(
            f"photos-{key[0]}", "pillow", [key], lambda _: [_fitted(data)], 4
        )
    except (OSError, ValueError, ElementTree.ParseError) as error:
        raise PictureError(
            f"'{path.name}' cannot be read as a picture. Save it as JPEG, PNG or SVG."
        ) from error
    encoded, kind, width, height = json.loads(fitted[key])
    return Picture(base64.b64decode(encoded), kind, width * 0.75, height * 0.75)


def _fitted(data: bytes) -> str:
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(data)) as original:
            kind = "jpeg" if original.format in ("JPEG", "MPO", "WEBP") else "png"
            image = ImageOps.exif_transpose(original)
    except Image.DecompressionBombError as error:
        raise ValueError(error) from error
    if image.mode.startswith(("I", "F")):
        image = _eight_bit(image)
    if image.has_transparency_data:
        kind = "png"
    image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    saved = io.BytesIO()
    # Saving afresh also drops the camera's metadata, which may say where a redd or a home is.
    image.info.clear()
    image.save(saved, kind, quality=88)
    return json.dumps([base64.b64encode(saved.getvalue()).decode(), kind, *image.size])


def _eight_bit(image: Any) -> Any:
    """Microscopes and scanners use any part of a wider range, so the part used is stretched."""
    import numpy as np
    from PIL import Image

    values = np.ma.masked_invalid(np.asarray(image, dtype=float))
    scaled = (values - values.min()) / ((values.max() - values.min()) or 1)
    return Image.fromarray((255 * scaled).filled(255).round().astype(np.uint8))


def drawing(svg: bytes) -> Picture:
    """An SVG with the size that its root element gives."""
    root = re.search(rb"<(?:\w+:)?svg\b[^>]*>", svg)
    tag = root[0].decode(errors="replace") if root else ""
    size = [
        float(found[1]) * _POINTS[found[2] or ""]
        for side in ("width", "height")
        if (found := re.search(rf"""\s{side}=["'](\d*\.?\d+)(pt|px|in|cm|mm)?["']""", tag))
    ]
    if len(size) < 2 and (box := re.search(r"""viewBox=["']([^"']*)""", tag)):
        size = [float(number) * 0.75 for number in box[1].replace(",", " ").split()[2:]]
    width, height = size if len(size) == 2 and min(size) > 0 else (468.0, 288.0)
    return Picture(svg, "svg", width, height)


def caption_height(figure: Figure, text_width: float) -> float:
    return 13.5 * (1 + len(plain(figure.caption)) * 4.7 // text_width)


def printed_size(figure: Figure, text_width: float) -> tuple[float, float]:
    """Width and height in points, such that the figure and its caption fit on a page."""
    picture = figure.picture
    width = text_width * figure.share if figure.share else min(picture.width, text_width)
    tallest = max(min(_TALLEST, _PAGE - caption_height(figure, text_width)), _TALLEST / 2)
    scale = min(width / picture.width, tallest / picture.height)
    return picture.width * scale, picture.height * scale


def data_address(picture: Picture) -> str:
    kind = "svg+xml" if picture.format == "svg" else picture.format
    return f"data:image/{kind};base64,{base64.b64encode(picture.data).decode()}"
