"""PDF matrices, applied to arrays of points and boxes."""

from typing import NamedTuple

import numpy as np

from tariffbook.ingest.layout.glyphs import Floats


class Matrix(NamedTuple):
    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    def then(self, other: "Matrix") -> "Matrix":
        a, b, c, d, e, f = other
        return Matrix(
            *(self.a * a + self.b * c, self.a * b + self.b * d),
            *(self.c * a + self.d * c, self.c * b + self.d * d),
            *(self.e * a + self.f * c + e, self.e * b + self.f * d + f),
        )

    def inverse(self) -> "Matrix":
        a, b, c, d, e, f = self
        area = a * d - b * c
        return Matrix(*(value / area for value in (d, -b, -c, a, c * f - d * e, b * e - a * f)))

    def points(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return self.a * x + self.c * y + self.e, self.b * x + self.d * y + self.f

    def boxes(self, corners: Floats) -> Floats:
        """Rows of two opposite corners become rows of least x, least y, greatest x and greatest y."""
        columns = np.ascontiguousarray(corners[:, :4].T)
        (x0, x1), (y0, y1) = self.points(columns[::2], columns[1::2])
        return np.array([np.minimum(x0, x1), np.minimum(y0, y1), np.maximum(x0, x1), np.maximum(y0, y1)]).T


def turning(degrees: float, width: float, height: float) -> tuple[Matrix, float, float]:
    """What levels text that runs at this angle clockwise from level, and the page's size once turned."""
    cos, sin = (round(float(ratio(np.radians(degrees))), 9) for ratio in (np.cos, np.sin))
    turn = Matrix(cos, -sin, sin, cos)
    x, y = turn.points(np.array([0, width, 0, width]), np.array([0, 0, height, height]))
    return turn._replace(e=-float(x.min()), f=-float(y.min())), float(np.ptp(x)), float(np.ptp(y))
