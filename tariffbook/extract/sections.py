"""Divide a sheet's body at its headings."""

import re
from collections.abc import Iterable

from tariffbook.model.page import Line, Style
from tariffbook.model.sheet import Section

# Words that open a section heading in tariffs of every kind, however plainly it is typed.
_TOPICS = re.compile(
    r"(?:availab(?:ility|le)|applica(?:bility|tion|ble)|eligibility|territory|purpose|definitions?"
    r"|(?:character|type|limitations?|conditions?|terms?) of (?:service|contract|payment|agreement)"
    r"|(?:net )?(?:monthly |annual )?(?:rates?|bill)(?: per month)?|base charges|rates? and charges"
    r"|(?:monthly )?minimum(?: monthly)?(?: charges?| bills?)?|(?:determination of )?billing demand"
    r"|determination of demand|power factor(?: adjustment)?|(?:billing )?adjustments?|riders?"
    r"|(?:[a-z]+ ){1,3}(?:adjustment|clause)|tax(?:es)?|payment|contract (?:term|requirements?)"
    r"|special (?:provisions?|conditions?)|terms and conditions|rules and regulations)",
    re.IGNORECASE,
)
_NUMBERING = re.compile(r"(?:\(?(?:\d{1,2}(?:\.\d{1,2})*|[A-Z]|[IVX]{1,4})[.)]|\d{1,2}(?:\.\d{1,2})+)[ \t]+")
_LEAD = re.compile(r"[A-Z][^:\t]{1,70}?(?=:|\t| [-–—] |$)")
_CONTINUED = re.compile(r"[\s,–-]*\(?\bcont(?:inued|['’]?d|\.)\.?\)?$", re.IGNORECASE)
_FIGURE = re.compile(r"[$¢%]|\d\.\d")
_MINOR_WORDS = frozenset(
    {"a", "an", "and", "at", "by", "for", "from", "in", "of", "on", "or", "per", "than", "the", "to", "under"}
    | {"with", "&", "-", "–", "/"}
)
_MOST_WORDS = 8


def split_sections(lines: Iterable[Line]) -> tuple[Section, ...]:
    """The lines, in order, grouped under their headings. No line is dropped or changed."""
    groups: list[tuple[str, list[Line]]] = []
    previous: Line | None = None
    for line in lines:
        heading = heading_of(line, previous)
        if heading or not groups:
            groups.append((heading or "", []))
        groups[-1][1].append(line)
        previous = line
    return tuple(Section(heading, tuple(own)) for heading, own in groups)


def heading_of(line: Line, previous: Line | None = None) -> str | None:
    """The heading that a line is or starts with, without its numbering, colon or "(continued)"."""
    numbering = _NUMBERING.match(line.text)
    start = numbering.end() if numbering else 0
    lead = _LEAD.match(line.text, start)
    if not lead:
        return None
    words, rest = _CONTINUED.sub("", lead[0]).strip(), line.text[lead.end() :].strip(": \t")
    if len(words) < 3 or words.count(" ") >= _MOST_WORDS or _FIGURE.search(words) or words[-1] in ",;":
        return None
    named = is_topic(words)
    stressed = words.isupper() or line.heading > 0 or _is_stressed(line, start, start + len(words))
    colon = line.text.startswith(":", lead.end())
    if rest:
        # A row of a rate table also starts with a stressed label; its figures tell it from a heading.
        is_heading = (named and (colon or stressed)) or (stressed and colon and not _FIGURE.search(rest[:40]))
    elif colon or line.heading:
        is_heading = named or stressed
    else:
        is_heading = (stressed or (named and is_titled(words))) and not _runs_on(previous, line)
        is_heading &= named or not words.endswith(".")
    return words.rstrip(".") if is_heading else None


def is_topic(words: str) -> bool:
    """Whether the words are a customary section heading."""
    return bool(_TOPICS.fullmatch(_CONTINUED.sub("", words[:100].rstrip(".:; ")).strip()))


def _is_stressed(line: Line, start: int, end: int) -> bool:
    stress = Style.BOLD | Style.UNDERLINED
    return (
        bool(line.styles)
        and line.has_style(stress, start, start + 1)
        and line.has_style(stress, end - 1, end)
        and is_titled(line.text[start:end])
    )


def is_titled(words: str) -> bool:
    """Whether each word that matters starts with a capital or a figure."""
    return all(not (word[0].islower() and word.islower()) or word in _MINOR_WORDS for word in words.split())


def _runs_on(previous: Line | None, line: Line) -> bool:
    """Whether the line only finishes a sentence that the one above left open."""
    if previous is None or line.top - previous.bottom > 0.6 * line.size:
        return False
    return previous.text.rpartition(" ")[2].lower() in _MINOR_WORDS or previous.text.endswith(",")
