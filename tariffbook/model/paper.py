"""The size of the paper that a picture file shows. Reading it and drawing it must agree on this."""

_POINTS_PER_INCH = 72
_LETTER_WIDTH = 612
_PAGE_INCHES = (2.0, 18.0)
_SCREEN_DPI = 97


def paper_size(pixels: tuple[int, int], dpi: tuple[float, float] | None) -> tuple[float, float]:
    """Width and height in points. Where the file's resolution is absent or absurd, it is letter paper."""
    (width, height), (least, most) = pixels, _PAGE_INCHES
    across, down = map(float, dpi or (0, 0))
    if not (across > _SCREEN_DPI and least < width / across < most and across / 3 < down < across * 3):
        across = down = max(min(pixels) * _POINTS_PER_INCH / _LETTER_WIDTH, max(pixels) / most)
    return width * _POINTS_PER_INCH / across, height * _POINTS_PER_INCH / down
