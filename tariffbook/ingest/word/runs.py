"""A paragraph's text, with how each stretch of it is marked and dressed."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from tariffbook.ingest.characters import PLAIN, is_symbol, symbol
from tariffbook.ingest.flowed import Look
from tariffbook.ingest.marks.draft import Decor
from tariffbook.ingest.word.styles import Properties, Styles, is_on, numeral, properties, value, whole
from tariffbook.model.page import Mark, Style

LINE_BREAK, PAGE_BREAK = "\n", "\f"
TURNED_PAGE = "\x1c"
"""Where Word last ran out of room on a page."""
PAGE_NUMBER = "\x1d"

TRACKED = {"ins": Mark.INSERTED, "moveTo": Mark.INSERTED, "del": Mark.DELETED, "moveFrom": Mark.DELETED}
_FIXED_TEXT = {
    "tab": "\t",
    "ptab": "\t",
    "cr": LINE_BREAK,
    "noBreakHyphen": "-",
    "lastRenderedPageBreak": TURNED_PAGE,
}
_PASSED_OVER = ("pPr", "rPr", "sdtPr", "Fallback")
_TYPED = {**PLAIN, 0xAD: "", **dict.fromkeys(b"\r\n", " ")}
_HEX = re.compile(r"[0-9A-Fa-f]{4,6}")
_WHITE = 0xFFFFFF


@dataclass(frozen=True, slots=True)
class Note:
    kind: str
    identifier: str
    number: int
    mark: Mark
    """That of its reference: a note comes and goes with it."""

    @property
    def label(self) -> str:
        return numeral(self.number, "lowerRoman" if self.kind == "endnote" else "decimal")


@dataclass(slots=True)
class Inline:
    """Reads one paragraph."""

    styles: Styles
    paragraph: Properties
    shaded: bool
    """It stands on a shaded cell or paragraph, where white text shows."""
    notes: list[Note]
    """The document's footnotes and endnotes in the order of their references, which this adds to."""
    pieces: list[tuple[str, Look]] = field(default_factory=list)
    boxes: list[tuple[Element, Mark]] = field(default_factory=list)
    """Text boxes anchored in it."""
    _instruction: str = ""
    _in_page_number: bool = False

    def read(self, parent: Element, mark: Mark, decor: int = 0) -> None:
        for child in parent:
            if child.tag == "r":
                self._read_run(child, mark, decor)
            elif child.tag in TRACKED:
                # What one author inserted and another deleted is in neither version.
                if mark in (Mark.KEPT, TRACKED[child.tag]):
                    self.read(child, TRACKED[child.tag], decor)
            elif child.tag == "fldSimple":
                self._in_page_number = _is_page_field(child.get("instr", ""))
                self.read(child, mark, decor)
                self._in_page_number = False
            elif child.tag not in _PASSED_OVER:
                self.read(child, mark, decor | Decor.LINKED * (child.tag == "hyperlink"))

    def _read_run(self, run: Element, mark: Mark, decor: int) -> None:
        own = self.styles.of_run(run.find("rPr"), self.paragraph)
        look = look_of(own, mark, decor)
        on_white = not (self.shaded or look.decor & Decor.HIGHLIGHTED)
        hidden = is_on(own, "vanish") or (look.colour == _WHITE and on_white)
        for child in run:
            if child.tag in ("fldChar", "instrText"):
                self._follow_field(child, look)
            elif child.tag in ("footnoteReference", "endnoteReference"):
                self._refer(child.tag.removesuffix("Reference"), child.get("id", ""), look)
            elif child.tag in ("drawing", "pict", "AlternateContent"):
                self.boxes += [(box, mark) for box in _text_boxes(child)]
            elif not hidden and (text := _text(child, own)):
                self.pieces.append((PAGE_NUMBER if self._in_page_number and text.isdigit() else text, look))

    def _refer(self, kind: str, identifier: str, look: Look) -> None:
        number = 1 + next((note.number for note in reversed(self.notes) if note.kind == kind), 0)
        self.notes.append(Note(kind, identifier, number, look.mark))
        self.pieces.append((self.notes[-1].label, look._replace(style=look.style | Style.RAISED)))

    def _follow_field(self, element: Element, look: Look) -> None:
        stage = element.get("fldCharType")
        if stage is None:
            self._instruction += element.text or ""
            return
        is_page = _is_page_field(self._instruction)
        if stage == "end" and is_page:
            self.pieces.append((PAGE_NUMBER, look))
        self._in_page_number, self._instruction = stage == "separate" and is_page, ""


def look_of(own: Properties, mark: Mark, decor: int = 0) -> Look:
    decor |= Decor.STRUCK * (is_on(own, "strike") or is_on(own, "dstrike"))
    decor |= Decor.UNDERLINED * is_on(own, "u") | Decor.DOUBLE * (value(own, "u") == "double")
    decor |= Decor.HIGHLIGHTED * (is_on(own, "highlight") or is_shaded(own))
    style = Style.BOLD * is_on(own, "b") | Style.RAISED * (value(own, "vertAlign") == "superscript")
    size = min(max(whole(value(own, "sz"), 20) / 2, 2.0), 100.0)
    return Look(mark, style, decor, _hexadecimal(value(own, "color")), size)


def is_shaded(own: Properties) -> bool:
    return value(own, "shd", "fill").upper() not in ("", "AUTO", "FFFFFF")


def tracked_mark(formatting: Element | None, otherwise: Mark) -> Mark:
    """The mark that a row's or a paragraph end's formatting gives it."""
    own = properties(formatting)
    return next((TRACKED[name] for name in ("del", "moveFrom", "ins", "moveTo") if name in own), otherwise)


def _hexadecimal(text: str) -> int:
    return int(text, 16) if _HEX.fullmatch(text) else 0


def _is_page_field(instruction: str) -> bool:
    return instruction.upper().split()[:1] == ["PAGE"]


def _text(element: Element, own: Properties) -> str:
    if element.tag in ("t", "delText"):
        text = (element.text or "").translate(_TYPED)
        if not text.isascii():
            font = value(own, "rFonts", "ascii")
            text = "".join(symbol(ord(char), font) if is_symbol(ord(char)) else char for char in text)
        return text.upper() if is_on(own, "caps") else text
    if element.tag == "br":
        return PAGE_BREAK if element.get("type") == "page" else LINE_BREAK
    if element.tag == "sym":
        return symbol(max(_hexadecimal(element.get("char", "")) & 0xFF, ord(" ")), element.get("font", ""))
    return _FIXED_TEXT.get(element.tag, "")


def _text_boxes(element: Element) -> list[Element]:
    if element.tag == "txbxContent":
        return [element]
    return [box for child in element if child.tag != "Fallback" for box in _text_boxes(child)]
