"""Which characters a reader of the page can see."""

import numpy as np

from tariffbook.ingest.layout.glyphs import Flags, Floats, Ints
from tariffbook.ingest.pdf.drawing import UNKNOWN_COLOUR, WHITE, Drawing, Patch
from tariffbook.ingest.pdf.letters import Letters

_SMALLEST_SIZE = 1.0
_LEAST_CONTRAST = 14
_PALE = 0xE00000
_BATCH = 200_000


def on_page(letters: Letters, width: float, height: float) -> Flags:
    return _touching(letters.box, np.array([[1, 1, width - 1, height - 1]]))


def visible(letters: Letters, drawing: Drawing) -> Flags:
    """False for text that is unpainted, tiny, clipped away, painted over or the colour of its background."""
    pieces, piece = letters.pieces, letters.piece
    seen = (pieces.painted & (pieces.size >= _SMALLEST_SIZE))[piece]
    clipped = not drawing.clips.keys().isdisjoint(pieces.handle)
    if not (clipped or drawing.patches or pieces.colour.max() > _PALE):
        return seen
    cores = _cores(letters.box)
    if clipped:
        clips = np.array([drawing.clips.get(handle, (-1e9, -1e9, 1e9, 1e9)) for handle in pieces.handle])
        seen &= _touching(cores, clips[piece])
    background = np.full(len(piece), WHITE)
    order = np.array([drawing.order.get(handle, 0) for handle in pieces.handle])
    for patch in _telling(letters, cores, order, drawing.patches):
        left, top, right, bottom = cores.T
        inside = (left >= patch.left) & (right <= patch.right) & (top >= patch.top) & (bottom <= patch.bottom)
        later = patch.order > order[piece]
        seen &= ~(inside & later & patch.hides)
        behind = _touching(cores, np.array([patch[:4]])) & ~later
        background[behind] = UNKNOWN_COLOUR
        # Only a plain fill is known to lie behind all of its box.
        if patch.hides or patch.colour == WHITE:
            background[behind & inside] = patch.colour
    faint = np.flatnonzero((background != WHITE) | (pieces.colour[piece] > _PALE))
    faint = faint[
        (background[faint] != UNKNOWN_COLOUR)
        & ~pieces.outlined[piece[faint]]
        & (pieces.alpha[piece[faint]] > 0)
    ]
    seen[faint[_alike(pieces.colour[piece[faint]], background[faint])]] = False
    return seen


def _telling(letters: Letters, cores: Floats, order: Ints, patches: list[Patch]) -> list[Patch]:
    """The patches that could decide whether some text is seen, in painting order. Most are mere shading."""
    if not patches:
        return []
    starts = np.flatnonzero(np.diff(letters.piece, prepend=-1))
    own = letters.piece[starts]
    extent = np.hstack((np.minimum.reduceat(cores[:, :2], starts), np.maximum.reduceat(cores[:, 2:], starts)))
    colour, table = letters.pieces.colour[own], np.array(patches)
    batches = np.array_split(table, 1 + len(table) * len(own) // _BATCH)
    doubtful = _alike(colour, np.array(WHITE))
    for batch in batches:
        patch, text = np.nonzero(_touching(extent[None], batch[:, None]))
        covers = (batch[patch, 5] > order[own[text]]) & (batch[patch, 6] > 0)
        doubtful[text[covers | _alike(colour[text], batch[patch, 4].astype(np.int64))]] = True
    if not doubtful.any():
        return []
    telling = np.concatenate(
        [_touching(extent[None, doubtful], batch[:, None]).any(axis=1) for batch in batches]
    )
    return sorted((patches[i] for i in np.flatnonzero(telling)), key=lambda patch: patch.order)


def _cores(boxes: Floats) -> Floats:
    """The middle of each character's box, where its ink surely is."""
    starts, ends = boxes.T[:2], boxes.T[2:]
    margin = (ends - starts) * 0.28
    return np.vstack((starts + margin, ends - margin)).T


def _touching(boxes: Floats, others: Floats) -> Flags:
    across = (boxes[..., 2] >= others[..., 0]) & (boxes[..., 0] <= others[..., 2])
    return across & (boxes[..., 3] >= others[..., 1]) & (boxes[..., 1] <= others[..., 3])


def _alike(colours: Ints, others: Ints) -> Flags:
    red, green, blue = (
        abs((colours >> shift & 255) - (others >> shift & 255)) < _LEAST_CONTRAST for shift in (16, 8, 0)
    )
    alike: Flags = red & green & blue
    return alike
