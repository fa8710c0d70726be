"""Pictures as data URIs, so that a document refers to nothing outside itself."""

import base64
import io
from dataclasses import dataclass

from PIL import Image, ImageOps

from reporting.engine import Evaluation

PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".tif", ".tiff", ".bmp")

_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "TIFF", "BMP")
_MOST_PIXELS = 80_000_000
_LONGEST_SIDE = 1800
"""Pixels: about 280 to the inch across a page."""
_LARGEST_SVG = 400_000
"""Bytes. A denser figure is set faster, and looks no worse, as pixels."""


@dataclass(frozen=True)
class Photograph:
    uri: str
    width: int
    height: int


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def figure_uri(evaluation: Evaluation, name: str) -> str:
    if len(drawing := evaluation.picture(name, "svg")) <= _LARGEST_SVG:
        return data_uri(drawing, "image/svg+xml")
    picture = Image.open(io.BytesIO(evaluation.picture(name, "png"))).convert("RGB")
    return _encoded(picture, "PNG")


def photograph(content: bytes) -> Photograph | None:
    """Upright, no larger than a page needs, and without its metadata; None if it is no picture."""
    try:
        with Image.open(io.BytesIO(content), formats=_FORMATS) as opened:
            if opened.width * opened.height > _MOST_PIXELS:
                return None
            is_lossy = opened.format in ("JPEG", "MPO", "WEBP") and not opened.has_transparency_data
            mode = "RGBA" if opened.has_transparency_data else "RGB"
            picture = ImageOps.exif_transpose(opened).convert(mode)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    picture.info.clear()
    return Photograph(_encoded(picture, "JPEG" if is_lossy else "PNG"), *picture.size)


def _encoded(picture: Image.Image, picture_format: str) -> str:
    content = io.BytesIO()
    picture.save(content, picture_format, quality=88)
    return data_uri(content.getvalue(), f"image/{picture_format.lower()}")
