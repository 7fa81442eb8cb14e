"""Gather a straightened page's letters into phrases: stretches of one line with no column gap."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from tariffbook.ingest.layout.glyphs import Flags, Ints, Shape
from tariffbook.ingest.scan.ink import Blobs, Pixels, find_blobs

# Lengths are in heights of a capital.
_SHORTEST_LETTER, _TALLEST_LETTER, _TALLEST_TITLE = 0.42, 1.75, 6.0
_REACH = 0.85
_PUNCTUATION_REACH = 0.62
_SMALLEST_POINT = 0.085
_SAME_ROW = 0.3
_SHORT_PHRASE = 7
_LONG_PHRASE = 15
_SHORTEST_STACK = 4


@dataclass(slots=True)
class Phrase:
    """In pixels of the straightened page."""

    left: float
    right: float
    baseline: float
    capital: float
    letters: int = 0
    slope: float = 0.0
    """Of the baseline about its middle. Paper doesn't feed quite straight."""

    @property
    def length(self) -> float:
        return (self.right - self.left) / self.capital


class Layout(NamedTuple):
    phrases: list[Phrase]
    sideways: list[Shape]
    """Text that runs up or down the page."""
    bars: list[Shape]
    """Upright lines as short as a line of text."""


def find_phrases(letters: Pixels, capital: float) -> Layout:
    blobs = find_blobs(letters)
    height, width = blobs.height / capital, blobs.width / capital
    bar = (height > 1.5) & (width < 0.22)
    blot = np.zeros(len(bar), bool)
    for index in np.flatnonzero(np.minimum(height, width) > 1.2):
        left, top, right, bottom = map(int, _extent(blobs, np.array([index]))[:4])
        blot[index] = letters[top:bottom, left:right].mean() > 0.7
    ordinary = (height >= _SHORTEST_LETTER) & (height <= _TALLEST_LETTER) & ~bar & ~blot
    dash = (height < 0.25) & (width > 0.25) & (width < 2) & (width > 1.8 * height)
    groups = _linked(blobs, ordinary | dash, capital)
    sideways, groups = _stacks(blobs, [group for group in groups if ordinary[group].any()], capital)
    phrases = [_measured(blobs, group[ordinary[group]], group) for group in groups]
    large = (height > _TALLEST_LETTER) & (height < _TALLEST_TITLE) & ~bar & ~blot
    phrases = _with_large(blobs, large, phrases, capital)
    _share_rows(phrases, capital)
    small = (height < _SHORTEST_LETTER) & (blobs.area > (_SMALLEST_POINT * capital) ** 2) & (width < 1)
    _take_punctuation(blobs, np.flatnonzero(small), phrases)
    return Layout(phrases, sideways, [_extent(blobs, each) for each in np.flatnonzero(bar)[:, None]])


def _extent(blobs: Blobs, group: Ints) -> Shape:
    left, top = blobs.left[group], blobs.top[group]
    right, bottom = left + blobs.width[group], top + blobs.height[group]
    return Shape(int(left.min()), int(top.min()), int(right.max()), int(bottom.max()))


def _linked(blobs: Blobs, chosen: Flags, capital: float) -> list[Ints]:
    """Groups of blobs whose middles are level and near."""
    members = np.flatnonzero(chosen)
    left, top, width, height = (fact[members] / 2 for fact in blobs[1:5])
    reach, middle = _REACH * np.maximum(np.minimum(height, capital), capital / 2), top + height / 2
    corners = np.array([left - reach, middle - height / 4, left + width + reach, middle + height / 4])
    canvas = np.zeros((blobs.mask.shape[0] // 2 + 1, blobs.mask.shape[1] // 2 + 1), np.uint8)
    for x0, y0, x1, y1 in np.maximum(corners, 0).astype(int).T.tolist():
        canvas[y0 : y1 + 1, x0 : x1 + 1] = 1
    label = cv2.connectedComponents(canvas, connectivity=4)[1][middle.astype(int), left.astype(int)]
    order = np.argsort(label, kind="stable")
    return np.split(members[order], np.flatnonzero(np.diff(label[order])) + 1) if len(members) else []


def _stacks(blobs: Blobs, groups: list[Ints], capital: float) -> tuple[list[Shape], list[Ints]]:
    """Lone letters that lie on their sides, one close above another; and the other groups."""
    boxes = [_extent(blobs, group) for group in groups]
    lone = [
        i for i, each in enumerate(boxes) if each.right - each.left < 1.9 * capital and len(groups[i]) < 3
    ]
    stacks: list[list[int]] = []
    for index in sorted(lone, key=lambda i: boxes[i].top):
        own = boxes[index]
        for stack in stacks[-20:]:
            last = boxes[stack[-1]]
            if own.top - last.bottom < 1.2 * capital and own.left < last.right and last.left < own.right:
                stack.append(index)
                break
        else:
            stacks.append([index])
    stacks = [stack for stack in stacks if _lies_sideways([boxes[i] for i in stack], capital)]
    taken = {index for stack in stacks for index in stack}
    extents = [_extent(blobs, np.concatenate([groups[i] for i in stack])) for stack in stacks]
    return extents, [group for index, group in enumerate(groups) if index not in taken]


def _lies_sideways(stack: list[Shape], capital: float) -> bool:
    if len(stack) < _SHORTEST_STACK:
        return False
    left, top, right, bottom, _ = np.array(stack).T
    return bool(
        np.median(right - left) > np.median(bottom - top) and np.median(top[1:] - bottom[:-1]) < capital / 2
    )


def _measured(blobs: Blobs, letters: Ints, group: Ints) -> Phrase:
    """The baseline is where the ink's edges thin out. A level stroke has no edges, so it can't mislead."""
    left, top, right, bottom = map(int, _extent(blobs, letters)[:4])
    own = blobs.mask[top:bottom, left:right] > 0
    edges = np.diff(own, axis=1, prepend=False, append=False).sum(axis=1)
    busy = np.flatnonzero(edges >= 0.42 * np.percentile(edges, 80))
    baseline = top + float(busy[-1] + 1)
    bottoms = blobs.top[letters] + blobs.height[letters]
    whole = _extent(blobs, group)
    x = blobs.left[letters] + blobs.width[letters] / 2 - (whole.left + whole.right) / 2
    reach, slope = 0.15 * float(np.percentile(blobs.height[letters], 80)) + 1, 0.0
    for tolerance in (1.5 * reach, 0.7 * reach) if len(letters) > _LONG_PHRASE else (reach,):
        resting = abs(bottoms - baseline - slope * x) <= tolerance
        if resting.sum() > _LONG_PHRASE:
            slope = float(np.polyfit(x[resting], bottoms[resting], 1)[0])
        if resting.any():
            baseline = float(np.median((bottoms - slope * x)[resting]))
    heights = baseline + slope * x - blobs.top[letters]
    tall = float(np.median(heights[heights >= 0.86 * np.percentile(heights, 97)]))
    return Phrase(whole.left, whole.right, baseline, max(tall, 0.5 * (bottom - top)), len(letters), slope)


def _with_large(blobs: Blobs, large: Flags, phrases: list[Phrase], capital: float) -> list[Phrase]:
    """Tall blobs are a title's letters, or letters of two lines that touch."""
    for group in _linked(blobs, large, capital):
        whole = _extent(blobs, group)
        near = [
            each
            for each in phrases
            if whole.top < each.baseline - each.capital / 2 < whole.bottom
            and each.left - 1.5 * capital < whole.right
            and whole.left < each.right + 1.5 * capital
        ]
        title = _measured(blobs, group, group)
        level = all(abs(each.baseline - title.baseline) < _SAME_ROW * title.capital for each in near)
        if level and (not near or max(each.capital for each in near) > 0.6 * title.capital):
            title.left = min(each.left for each in (title, *near))
            title.right = max(each.right for each in (title, *near))
            title.letters += sum(each.letters for each in near)
            phrases = [*(each for each in phrases if each not in near), title]
        else:
            for each in near:
                each.left, each.right = min(each.left, whole.left), max(each.right, whole.right)
    return phrases


def _share_rows(phrases: list[Phrase], capital: float) -> None:
    """Short phrases measure badly, so they go by their row. Phrases that overlap become one."""
    rows: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda each: -each.letters):
        row = next((row for row in rows if _stands_in(phrase, row[0], capital)), None)
        if row is None:
            rows.append(row := [])
        row.append(phrase)
        if _hangs_from(phrase, row[0]):
            phrase.baseline, phrase.capital = row[0].baseline, row[0].capital
        if phrase.length < _SHORT_PHRASE and phrase.capital < 0.8 * capital:
            phrase.capital = max(phrase.capital, row[0].capital if len(row) > 1 else capital)
    phrases.clear()
    for row in sorted(rows, key=lambda row: row[0].baseline):
        for index, phrase in enumerate(sorted(row, key=lambda each: each.left)):
            if index and phrase.left < phrases[-1].right + 0.5 * capital:
                right, left = max(phrase.right, phrases[-1].right), phrases[-1].left
                phrases[-1] = max(phrases[-1], phrase, key=lambda each: each.letters)
                phrases[-1].left, phrases[-1].right = left, right
            else:
                phrases.append(phrase)


def _stands_in(phrase: Phrase, row: Phrase, capital: float) -> bool:
    return abs(row.baseline - phrase.baseline) < _SAME_ROW * capital or _hangs_from(phrase, row)


def _hangs_from(phrase: Phrase, row: Phrase) -> bool:
    """An @ or a bracketed letter reaches below the baseline, and so seems to have a lower one."""
    drop = (phrase.baseline - row.baseline) / row.capital
    rise = (phrase.capital - row.capital) / row.capital - drop
    return phrase.letters <= 4 and 0.12 < drop < 0.5 and abs(rise) < 0.2


def _take_punctuation(blobs: Blobs, small: Ints, phrases: list[Phrase]) -> None:
    """Stretch each phrase over the points and quotes at its ends, but not along a dot leader."""
    left, right = blobs.left[small], blobs.left[small] + blobs.width[small]
    middle = blobs.top[small] + blobs.height[small] / 2
    for phrase in phrases:
        reach = _PUNCTUATION_REACH * phrase.capital
        level = (middle > phrase.baseline - 1.1 * phrase.capital) & (middle < phrase.baseline + reach / 4)
        after, before = right[level & (right > phrase.right)], left[level & (left < phrase.left)]
        if (after < phrase.right + 5 * reach).sum() < 3:
            phrase.right = float(after[after < phrase.right + 1.3 * reach].max(initial=int(phrase.right)))
        if (before > phrase.left - 5 * reach).sum() < 3:
            phrase.left = float(before[before > phrase.left - 1.3 * reach].min(initial=int(phrase.left)))
