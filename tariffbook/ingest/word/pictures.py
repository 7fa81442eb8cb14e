"""Pictures that are large enough to hold rates, as a pasted table is and a logo or signature is not."""

import re
from xml.etree.ElementTree import Element

from tariffbook.ingest.word.styles import whole

_LEAST_POINTS = (180, 24)
_UNITS_PER_POINT = 12_700
_POINTS = {"pt": 1.0, "in": 72.0, "cm": 28.35, "mm": 2.835, "px": 0.75}
_SIDE = re.compile(r"(?<![\w-])(width|height):\s*(\d{1,5}(?:\.\d+)?)(pt|in|cm|mm|px)")
_CONTENTS = frozenset({"blip", "imagedata", "chart", "relIds"})


def has_large_picture(block: Element) -> bool:
    sizes = (
        _size(frame)
        for tag in ("drawing", "pict")
        for frame in block.iter(tag)
        if any(part.tag in _CONTENTS for part in frame.iter())
    )
    return any(width >= _LEAST_POINTS[0] and height >= _LEAST_POINTS[1] for width, height in sizes)


def _size(frame: Element) -> tuple[float, float]:
    """In points. A picture that doesn't say is taken to be large."""
    if (extent := frame.find(".//extent")) is not None:
        width, height = (whole(extent.get(side), 10**7) / _UNITS_PER_POINT for side in ("cx", "cy"))
        return width, height
    style = ";".join(part.get("style", "") for part in frame.iter())
    sides = {side: float(length) * _POINTS[unit] for side, length, unit in _SIDE.findall(style)}
    return sides.get("width", _LEAST_POINTS[0]), sides.get("height", _LEAST_POINTS[1])
