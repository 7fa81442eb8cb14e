"""The formatting in force on a paragraph or a run, and the labels of numbered lists."""

import re
from xml.etree.ElementTree import Element

Properties = dict[str, Element]

_OFF = ("0", "false", "off", "none")
_TWIPS_PER_POINT = 20
_WHOLE = re.compile(r"-?\d{1,9}(?=$|\.)")
_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


def properties(element: Element | None) -> Properties:
    return {} if element is None else {child.tag: child for child in element}


def value(own: Properties, name: str, attribute: str = "val") -> str:
    return own[name].get(attribute, "") if name in own else ""


def is_on(own: Properties, name: str) -> bool:
    return name in own and value(own, name) not in _OFF


def whole(text: str | None, default: int = 0) -> int:
    found = _WHOLE.match(text or "")
    return int(found[0]) if found else default


def points(twips: str | None, default: float = 0.0) -> float:
    return whole(twips, round(default * _TWIPS_PER_POINT)) / _TWIPS_PER_POINT


class Styles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {style.get("styleId", ""): style for style in styles.iter("style")}
        usual = (
            name
            for name, style in self._styles.items()
            if style.get("default") and style.get("type") == "paragraph"
        )
        self._usual = next(usual, "")
        self._run_defaults = properties(styles.find("docDefaults/rPrDefault/rPr"))
        self._kinds = {kind.get("abstractNumId"): kind for kind in numbering.findall("abstractNum")}
        self._lists = {each.get("numId", ""): each for each in numbering.findall("num")}
        self._counts: dict[str, dict[int, int]] = {}

    def of_paragraph(self, paragraph: Element) -> Properties:
        own = properties(paragraph.find("pPr"))
        return self._inherited(value(own, "pStyle") or self._usual, "pPr") | own

    def of_run(self, run: Element | None, paragraph: Properties) -> Properties:
        """`run` is the run's own `rPr`."""
        own = properties(run)
        from_paragraph = self._inherited(value(paragraph, "pStyle") or self._usual, "rPr")
        return self._run_defaults | from_paragraph | self._inherited(value(own, "rStyle"), "rPr") | own

    def _inherited(self, name: str, kind: str) -> Properties:
        found: Properties = {}
        seen = set()
        while name in self._styles and name not in seen:
            seen.add(name)
            found = properties(self._styles[name].find(kind)) | found
            name = value(properties(self._styles[name]), "basedOn")
        return found

    def next_label(self, paragraph: Properties) -> tuple[str, Properties]:
        """Count a list item. Gives its label, and the paragraph formatting of its level."""
        own = properties(paragraph.get("numPr"))
        name, depth = value(own, "numId"), whole(value(own, "ilvl"))
        kind = self._kinds.get(value(properties(self._lists.get(name)), "abstractNumId"))
        levels = (
            {}
            if kind is None
            else {whole(level.get("ilvl")): properties(level) for level in kind.findall("lvl")}
        )
        if depth not in levels:
            return "", {}
        counts = {level: count for level, count in self._counts.get(name, {}).items() if level <= depth}
        counts[depth] = counts[depth] + 1 if depth in counts else whole(value(levels[depth], "start"), 1)
        self._counts[name] = counts

        def filled(found: re.Match[str]) -> str:
            level = levels.get(int(found[1]) - 1, {})
            return numeral(
                counts.get(int(found[1]) - 1, whole(value(level, "start"), 1)), value(level, "numFmt")
            )

        bullet = value(levels[depth], "numFmt") == "bullet"
        label = "•" if bullet else re.sub(r"%(\d)", filled, value(levels[depth], "lvlText"))
        return label, properties(levels[depth].get("pPr"))


def numeral(count: int, form: str) -> str:
    text = str(count)
    if form.endswith("Letter") and 0 < count < 400:
        text = chr(ord("a") + (count - 1) % 26) * ((count + 25) // 26)
    elif form.endswith("Roman") and 0 < count < 400:
        text = ""
        for worth, letters in _ROMAN:
            text, count = text + letters * (count // worth), count % worth
    return text.upper() if form.startswith("upper") else text
