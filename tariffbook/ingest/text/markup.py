"""Markdown, HTML tags and TeX, reduced to text with marks and styles."""

import html
import re
from collections import Counter

from tariffbook.ingest.characters import PLAIN
from tariffbook.ingest.flowed import Look
from tariffbook.model.page import Mark, Style

_MARKS = {"del": Mark.DELETED, "s": Mark.DELETED, "strike": Mark.DELETED, "ins": Mark.INSERTED}
_STYLES = {"b": Style.BOLD, "strong": Style.BOLD, "u": Style.UNDERLINED, "sup": Style.RAISED}
_SPACING_TAGS = "br|p|div|li|ul|ol|hr|h[1-6]|table|thead|tbody|tfoot|caption|img"
_OTHER_TAGS = "i|em|sub|span|font|mark|small|center|code|math"
_TAGS = "|".join([*_MARKS, *_STYLES, _OTHER_TAGS, "a(?=>| href)"])

_TOKEN = re.compile(
    r"\\(?P<escaped>[!-/:-@\[-`{-~])|(?P<entity>&#?\w{1,8};)"
    rf"|<(?P<closing>/?)(?P<tag>{_TAGS}|(?P<spacing>{_SPACING_TAGS}))"
    r"(?: [\w-]+=[^<>]{0,300})? ?/?>",
    re.IGNORECASE,
)
# No pattern can run past the next of its own delimiter, so none is quadratic.
_PAIRED = (
    (re.compile(r"(?<!\\)~~((?:[^~\n]|~(?!~)|\n(?![ \t]*\n))++)~~"), r"<del>\1</del>"),
    (re.compile(r"(?<![\\*])\*\*\*(?=[^\s*])([^*\n]++)(?<!\s)\*\*\*"), r"<b>\1</b>"),
    (
        re.compile(r"(?<![\\*])\*\*(?=[^\s*])((?:\\\*|[^*\n\t]|\*(?!\*)|\n(?![ \t]*\n))++)(?<!\s)\*\*"),
        r"<b>\1</b>",
    ),
    (re.compile(r"(?<![^\s>(])\*(?=[A-Za-z])([^*\n\t]++)(?<![\s\\])\*(?![\w*])"), r"\1"),
    (re.compile(r"(?<![^\s>(])__(?=[A-Za-z])([^_\n\t]++)(?<![\s\\])__(?!\w)"), r"<b>\1</b>"),
    (re.compile(r"(?<![^\s>(])_(?=[A-Za-z])([^_\n\t]++)(?<![\s\\])_(?!\w)"), r"\1"),
    (re.compile(r"!\[[^\[\]\n]*+\]\([^()\n]*+\)|<!--[^<>\n]*-->"), ""),
    (re.compile(r"\[([^\[\]\n]++)\]\((?:https?:|mailto:|#|www\.)[^()\s]*+\)"), r"\1"),
    (re.compile(r"<((?:https?:|mailto:)[^<>\s]++)>"), r"\1"),
)
_MATH = re.compile(r"(?<![\\$])(\$\$?)(?!\d[^$\\{\n]*+\$)((?:\\.|[^$\\\n\t])++)\1")
_IS_TEX = re.compile(r"\\[A-Za-z]{2}|[_^]\{")
# What converters make of a fraction bar.
_STACKED = re.compile(r"\\under(?:brace|line)\{([^{}]*+)\}_\{")
_TEX_GROUP = re.compile(r"(\\[A-Za-z]+|[_^])\{((?:\\.|[^{}\\])*+)\}(?:\{((?:\\.|[^{}\\])*+)\})?")
_TEX_WRAPPERS = {
    r"\underline": "u",
    r"\sout": "del",
    r"\cancel": "del",
    r"\textbf": "b",
    r"\mathbf": "b",
    "^": "sup",
}
_TEX_WORD = re.compile(r"\\([A-Za-z]+|[,;: ])")
_TEX_SYMBOLS = {
    **{
        "div": "÷",
        "times": "×",
        "cdot": "×",
        "leq": "≤",
        "le": "≤",
        "geq": "≥",
        "ge": "≥",
        "pm": "±",
        "sum": "Σ",
    },
    **{"cent": "¢", "textcent": "¢", "left": "", "right": "", "quad": " ", **dict.fromkeys(",;: ", " ")},
}
_TEX_DEPTH = 6

_HTML_ROW = re.compile(r"<tr\b[^<>]*+>((?:[^<]++|<(?!/?tr\b))*+)</tr>", re.IGNORECASE)
_HTML_CELL = re.compile(r"<t[dh]\b([^<>]*+)>", re.IGNORECASE)
_HTML_CELL_END = re.compile(r"</t[dh]>", re.IGNORECASE)
_COLUMN_SPAN = re.compile(r"colspan=\W?(\d{1,2})")
ROW_END = "\x1e"
"""Parts the rows of an HTML table that stand on one line of the file."""


def to_tags(text: str) -> str:
    """The text with Markdown's and TeX's marks rewritten as HTML tags. Every line keeps its number."""
    text = _HTML_ROW.sub(_tab_row, text)
    text = _MATH.sub(_plain_math, text)
    for pattern, replacement in _PAIRED:
        text = pattern.sub(replacement, text)
    return text


def _tab_row(row: re.Match[str]) -> str:
    _, *parts = _HTML_CELL.split(_HTML_CELL_END.sub("", row[1]))
    cells = []
    for attributes, content in zip(parts[::2], parts[1::2], strict=True):
        span = _COLUMN_SPAN.search(attributes)
        cells += [" ".join(content.split())] + [""] * (int(span[1]) - 1 if span else 0)
    return ROW_END + "\t".join(cells) + ROW_END + "\n" * row[0].count("\n")


def _plain_math(found: re.Match[str]) -> str:
    """Two dollar signs are more often two prices than a formula."""
    formula = found[2]
    if not (found[1] == "$$" or _IS_TEX.search(formula)):
        return found[0]
    formula = _STACKED.sub(r"\\frac{\1}{", formula)
    for _ in range(_TEX_DEPTH):
        formula = _TEX_GROUP.sub(_plain_group, formula)
    return _TEX_WORD.sub(lambda word: _TEX_SYMBOLS.get(word[1], word[1]), formula)


def _plain_group(group: re.Match[str]) -> str:
    command, first, second = group.groups()
    if command.endswith("frac") and second is not None:
        return f"({first}) / ({second})"
    if command == "_":
        return f" {first}" if len(first) > 2 else first
    tag = _TEX_WRAPPERS.get(command)
    return (f"<{tag}>{first}</{tag}>" if tag else first) + (second or "")


class TagReader:
    """Follows tags from line to line."""

    def __init__(self, text: str) -> None:
        balance: Counter[str] = Counter()
        for token in _TOKEN.finditer(text):
            balance[(token["tag"] or "").lower()] += -1 if token["closing"] else 1
        self._unclosed = {tag for tag, count in balance.items() if count > 0}
        self._open: set[str] = set()

    def read(self, text: str) -> list[tuple[str, Look]]:
        pieces, position = [], 0
        for token in _TOKEN.finditer(text):
            look, position, plain = self._look(), token.end(), text[position : token.start()]
            if token["spacing"]:
                plain += " "
            elif token["tag"]:
                (self._open.discard if token["closing"] else self._open.add)(token["tag"].lower())
            else:
                plain += token["escaped"] or re.sub(
                    r"\s", " ", html.unescape(token["entity"]).translate(PLAIN)
                )
            pieces.append((plain, look))
        return [*pieces, (text[position:], self._look())]

    def end_line(self) -> None:
        """A tag that the file fails to close must not take the rest of the file with it."""
        self._open -= self._unclosed

    def _look(self) -> Look:
        mark = (
            next((mark for tag, mark in _MARKS.items() if tag in self._open), Mark.KEPT)
            if self._open
            else Mark.KEPT
        )
        return Look(mark, sum({int(_STYLES[tag]) for tag in self._open if tag in _STYLES}))
