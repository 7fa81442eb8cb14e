"""PDFium's functions, called for a whole page's characters or objects at a time.

A page takes thousands of calls, and most of a call's cost is Python's. So handles are plain
integers, `map` drives the loop, and results land straight in arrays.
"""

import ctypes
import threading
from collections import deque
from collections.abc import Sequence
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray

PDFIUM_LOCK = threading.RLock()
"""PDFium is not thread-safe, even across documents. Hold this around every use of it."""

_references: list[Any] = []
_boxes = (ctypes.c_float * 0)()


@cache
def function(name: str) -> Any:
    """The function of that name, taking and giving addresses where it would pointers."""
    original = getattr(raw, name)
    result, *arguments = (
        ctypes.c_size_t if kind and issubclass(kind, ctypes._Pointer) else kind
        for kind in (original.restype, *original.argtypes)
    )
    return ctypes.PYFUNCTYPE(result, *arguments)(address(original))


@cache
def _unchecked(name: str) -> Any:
    """The same without argument conversion, which halves the cost: pointers must be `byref` objects."""
    checked = function(name)
    bare = ctypes.PYFUNCTYPE(checked.restype)(address(checked))
    bare.argtypes = None  # type: ignore[assignment]
    return bare


def address(pointer: Any) -> int:
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


def each(name: str, *arguments: Any) -> list[int]:
    """The function's result for each row of the argument columns."""
    return list(map(function(name), *arguments))


def outputs(
    name: str, kind: str, count: int, *arguments: Any, fields: int = 1, pointers: int = 1
) -> NDArray[Any]:
    """A row for each of `count` calls, of what it wrote through its last `pointers` arguments."""
    table = np.zeros((count, fields * pointers), dtype=kind)
    start, stride = table.ctypes.data, table.itemsize * fields * pointers
    targets = (
        range(start + i * table.itemsize * fields, start + table.nbytes, stride) for i in range(pointers)
    )
    deque(map(function(name), *arguments, *targets), maxlen=0)
    return table


def colours(name: str, objects: Sequence[int]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """0xRRGGBB and alpha. Alpha is -1 where PDFium can't say, as for a pattern."""
    table = np.full((len(objects), 4), (0, 0, 0, -1), dtype=np.int32)
    start = table.ctypes.data
    targets = (range(start + offset, start + table.nbytes, 16) for offset in (0, 4, 8, 12))
    deque(map(function(name), objects, *targets), maxlen=0)
    return table[:, :3] @ np.array([1 << 16, 1 << 8, 1]), table[:, 3].astype(np.int64)


def per_character(name: str, text_page: Any, count: int) -> NDArray[np.int64]:
    return np.fromiter(
        map(_unchecked(name), repeat(ctypes.byref(text_page.contents)), range(count)), np.int64, count
    )


def character_boxes(text_page: Any, count: int) -> NDArray[np.float64]:
    """Left, top, right and bottom of the space that each character is set in."""
    global _boxes, _references
    if count > len(_references) or not _references:
        _boxes = (ctypes.c_float * (8 * count + 4))()
        _references = [ctypes.byref(_boxes, 16 * index) for index in range(2 * count + 1)]
    handle = ctypes.byref(text_page.contents)
    deque(map(_unchecked("FPDFText_GetLooseCharBox"), repeat(handle), range(count), _references), maxlen=0)
    return np.frombuffer(memoryview(_boxes), np.float32, 4 * count).reshape(count, 4).astype(np.float64)
