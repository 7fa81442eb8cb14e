"""RapidOCR's bundled line recogniser, run directly on onnxruntime.

RapidOCR's own front end is never imported: it can download models, its detector costs half a second a
page, and it hides the character positions and odds that marks and doubt are worked out from.
"""

import threading
import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from tariffbook.ingest.scan.extra import install_line
from tariffbook.model.errors import UnreadableFile

HEIGHT = 48
_MODEL = "models/PP-OCRv6_rec_small.onnx"
_FRAME = 8
"""The model gives one verdict for each of these many columns."""
_ALPHABET = frozenset(map(chr, range(0x20, 0x7F))) | frozenset("¢§°±×÷½¼¾–—‘’“”•≤≥®éñ")
_LOOK_ALIKES = {
    **dict.fromkeys("€₵¢ȼφϕ∅øØɸ￠", "¢"),
    "−": "-",
    "―": "—",
    "·": "•",
    "●": "•",
    "、": ",",
    "。": ".",
}
_LOADING = threading.Lock()


class Seen(NamedTuple):
    """One character that the model saw."""

    char: str
    x: float
    """Roughly its middle, in columns of the image given."""
    odds: float


class _Model(NamedTuple):
    session: Any
    classes: NDArray[np.int64]
    """The outputs that an American tariff can hold, ordered by what they spell. The blank is first."""
    starts: NDArray[np.int64]
    chars: list[str]


def recognise(ink: NDArray[np.uint8], stretch: float) -> list[Seen]:
    """The characters of one line of text, its width scaled by `stretch`. Time goes with that width."""
    with _LOADING:
        model = _model()
    width = max(4, round(ink.shape[1] * stretch / _FRAME)) * _FRAME
    fitted = cv2.resize(ink, (width, HEIGHT), interpolation=cv2.INTER_AREA)
    pixels = np.broadcast_to(1 - fitted.astype(np.float32) / 127.5, (1, 3, HEIGHT, width))
    output = model.session.run(None, {"x": np.ascontiguousarray(pixels)})[0][0]
    odds = np.add.reduceat(output[:, model.classes], model.starts, axis=1)
    best, pitch = odds.argmax(axis=1), ink.shape[1] / len(odds)
    starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
    return [
        Seen(model.chars[best[start]], pitch * (start + stop) / 2, float(odds[start:stop, best[start]].max()))
        for start, stop in zip(starts, [*starts[1:], len(best)], strict=True)
        if best[start]
    ]


@cache
def _model() -> _Model:
    import onnxruntime

    package = find_spec("rapidocr")
    path = Path(package.origin).parent / _MODEL if package and package.origin else None
    if path is None or not path.is_file():
        raise UnreadableFile(
            f"This version of RapidOCR lacks the model that reads scans. Run: {install_line()}"
        )
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    # Pages are read side by side, which uses the cores better than splitting one line among them.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])
    listed = [*session.get_modelmeta().custom_metadata_map["character"].split("\n"), " "]
    spelt = [(_spelling(char), index) for index, char in enumerate(listed, 1)]
    kept = sorted([("", 0), *((char, index) for char, index in spelt if char in _ALPHABET)])
    chars, starts = np.unique([char for char, _ in kept], return_index=True)
    return _Model(session, np.array([index for _, index in kept]), starts, chars.tolist())


def _spelling(char: str) -> str:
    return char if char in _ALPHABET else _LOOK_ALIKES.get(char) or unicodedata.normalize("NFKC", char)
