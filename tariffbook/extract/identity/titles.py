"""A schedule's heading, as a code and a title."""

import re
from functools import lru_cache
from typing import NamedTuple

from tariffbook.extract.identity.vocabulary import NOT_CODES

CONTINUED = re.compile(
    r"[-–—,(\s]*\b(?:continued|concluded|cont['’]?d|con['’]t|cont(?=[.)]|$))\b\.?\)?", re.IGNORECASE
)
_KEYWORD = re.compile(
    r"\b(?:(?:standard |contract |pricing |electric |gas |water ){0,3}(?:rate |service )?"
    r"(?P<word>schedule|rider|classification|rate(?! schedule| rider)|tariff|price plan|statement type"
    r"|(?<!\.)(?<!\. )s\.c\.)"
    r"(?: (?P<alias>codes?)| designation)?)(?: ?(?P<no>no\b\.?|number\b|#))?[\s:–—-]*(?<![a-z])",
    re.IGNORECASE,
)
_QUOTED = re.compile(r"[\"“”']{1,2} ?([A-Za-z0-9][\w ./&-]{0,14}?) ?[\"“”']{1,2}")
_PIECE = r"[A-Z0-9][A-Za-z0-9&]{0,8}(?:\.[A-Za-z0-9]{1,3}){0,4}"
_CODE = re.compile(rf"{_PIECE}(?:[-–/]{_PIECE}){{0,4}}(?:\([A-Z]\))?(?![\w’'])")
_SECOND_PIECE = re.compile(
    rf"(?: ?[-–] ?(?P<code>{_CODE.pattern})| \d{{1,2}}[A-Z]?| & [A-Z]{{1,3}})(?=$|\t| ?\(| [-–—:] )"
)
# All that follows "Rate Schedule" in its cell, in shapes that would be words anywhere else.
_WHOLE_CELL = re.compile(
    r"(?:(?:[A-Z][a-z]|[B-DF-HJ-NP-TV-XZ]{2,4}) [A-Z]{2}(?:-[A-Z]{2})?|[A-Z][a-z]{1,3}[A-Z]|LED)(?=$|\t)"
)
_BRACKETED = re.compile(r"\([\"“]?([^()\s\"”]{1,14})[\"”]?\)")
_DASH = re.compile(r" ?[-–—:] | [-–—]|\t|—")
_OUTLINE = re.compile(r"(?:\d{1,3}(?:\.\d{1,3}){1,5}\.?|\d{1,3}\.|[IVX]{1,4}\.)[ \t]+(?=[A-Z])")
_DATE_CLAUSE = re.compile(r"[ ,(–-]+effective\b[^\n\t]{0,30}\d\d\)?(?=$|[\n\t])", re.IGNORECASE)
_EMPTY_BRACKETS = re.compile(r"\(\s*\)")
_ASIDE = re.compile(r"(?i:\brate codes?\b)[^\t(]*|(?<=\t)\([A-Z][A-Z\d-]{1,5}\)")
_SHARED_WORDS = re.compile(r"(?:(?:standard|contract|pricing|electric|gas|water|service) )+", re.IGNORECASE)
_CODE_ENDS = re.compile(rf"$| \(| (?i:rate code)|{_DASH.pattern}")
_DOTTED = re.compile(r"(?:[A-Z]\.)+[A-Z]")
_FINAL_INITIALS = re.compile(r"[ -]([B-DF-HJ-NP-TV-XZ]{2,5}(?:-?\d{1,2})?|[A-Z]{1,3}-\d{1,3})$")
_VOWELS = re.compile(r"[AEIOUY]")


class Title(NamedTuple):
    code: str | None
    title: str | None
    continued: bool = False


@lru_cache(maxsize=2048)
def parse_title(text: str) -> Title:
    """Part a heading of one or more lines into the schedule's code and its name."""
    marked, continued = CONTINUED.subn("", _DATE_CLAUSE.sub("", text[:400]))
    lines = [
        _OUTLINE.sub("", line.strip(), count=1) if _OUTLINE.match(line.strip()) else line.strip()
        for line in marked.split("\n")
    ]
    words = "\t".join(filter(None, lines))
    code, rest = _keyed_code(words) or _set_off_code(words) or (None, words)
    title = " ".join(_EMPTY_BRACKETS.sub("", rest).split()).strip(" -–—:,")
    if title.startswith("(") and title.endswith(")") and title.count("(") == 1:
        title = title[1:-1]
    return Title(code, title or None, continued > 0)


def is_code(word: str, *, sure: bool = False) -> bool:
    """Whether a word is shaped like a schedule's code. `sure` says that it stands where only a code would."""
    if not _CODE.fullmatch(word) or word.lower() in NOT_CODES:
        return False
    head, *tail = re.split(r"[-–/]", word)
    if any(map(str.isdigit, word)):
        return not re.fullmatch(r"(?:19|20)\d\d", word) and not re.fullmatch(r"\d+-[A-Za-z]{3,}", word)
    if tail:
        return head.lower() not in NOT_CODES and (is_code(head, sure=sure) or len(head) == 2)
    if not word.isupper():
        return sure and len(word) == 2
    return len(word) <= 4 or "." in word or len(_VOWELS.findall(word)) < 2 or (sure and len(word) <= 6)


def is_lone_code(text: str, title: Title) -> bool:
    """Whether a line is only the code of the title above it: in brackets, or starting as the title does."""
    code = text.strip("()")
    if title.title is None or is_code(title.title):
        return False
    initials = [word[0] for word in title.title.upper().split()]
    return (
        len(code) > 1
        and code[0].isalpha()
        and is_code(code)
        and (code != text or code[0] in initials or code[-1].isdigit())
    )


def _keyed_code(words: str) -> tuple[str, str] | None:
    """A code after a word such as Schedule or Rider. A billing system's rate code is the last resort."""
    for keyword in sorted(_KEYWORD.finditer(words), key=lambda found: found["alias"] is not None):
        found = _code_after(keyword)
        if found is None:
            continue
        code, end = found
        if keyword["alias"]:
            end = len(words) if "\t" not in words[end:] else words.index("\t", end)
        rest = f"{words[: _name_end(keyword)].rstrip(' -–—')}\t{words[end:].lstrip(' -–—:.,')}"
        again = _keyed_code(rest)
        if keyword["word"].lower() == "rider" and (code[0].isdigit() or len(code) == 1):
            code = f"Rider {code}"
        return code, _ASIDE.sub("", again[1] if again and again[0] == code else rest)
    return None


def _name_end(keyword: re.Match[str]) -> int:
    """Where the name before a keyword ends. In "Fuel Cost Rider FC" the two share a word."""
    before = keyword.string[: keyword.start()].rpartition("\t")[2].strip().lower()
    if before and before[-1].isalpha() and keyword.string[keyword.start() - 1] == " ":
        if keyword["word"].lower() == "rider" and not before.endswith("rider"):
            return keyword.end("word")
        if shared := _SHARED_WORDS.match(keyword[0]):
            return keyword.start() + shared.end()
    return keyword.start()


def _code_after(keyword: re.Match[str]) -> tuple[str, int] | None:
    words, start, kind = keyword.string, keyword.end(), keyword["word"].lower()
    if quoted := _QUOTED.match(words, start):
        return quoted[1], quoted.end()
    if kind == "schedule" and (bracketed := _BRACKETED.match(words, start)) and is_code(bracketed[1]):
        return bracketed[1], bracketed.end()
    found = _CODE.match(words, start)
    if not found or keyword[0].lower().endswith("rider-") or (kind == "tariff" and found[0][0].isdigit()):
        return None
    code, end = found[0].replace("–", "-"), found.end()
    second = _SECOND_PIECE.match(words, end)
    alone = keyword["no"] is not None or second is not None or bool(_CODE_ENDS.match(words, end))
    sure = alone and ("\t" not in keyword[0] or len(code) < 5)
    short = sure and len(code) == 2 and code.isupper() and kind != "rate" and code != "NO"
    if keyword[0].lower() == "rate schedule " and (whole := _WHOLE_CELL.match(words, start)):
        return whole[0], whole.end()
    if not (short or is_code(code, sure=sure)) or (
        code in "AI" and not alone and words[end + 1 : end + 2].islower()
    ):
        return None
    if second and (is_code(second["code"]) if second["code"] else code.isalpha()):
        code, end = code + second[0].replace("–", "-"), second.end()
    if _DOTTED.fullmatch(code) and words[end : end + 1] == ".":
        code, end = code + ".", end + 1
    return code, end


def _set_off_code(words: str) -> tuple[str, str] | None:
    """A code with no keyword: in brackets, in a cell of its own, or parted from the name by a dash."""
    pieces = [piece.strip() for piece in _DASH.split(words)]
    if len(pieces) > 1:
        for piece, start in ((pieces[0], 0), (pieces[-1], len(words) - len(pieces[-1]))):
            name = words[:start] + words[start + len(piece) :]
            apart = "\t" in words[max(0, start - 1) : start + len(piece) + 1]
            if is_code(piece) and piece[0].isalpha() and (apart or _abbreviates(piece, name)):
                return piece, name
    for found in _BRACKETED.finditer(words):
        last = found.end() == len(words) and found.start() > 0
        shaped = is_code(found[1], sure=not last) and found[1][0].isalpha()
        if shaped and (last or _abbreviates(found[1], words[: found.start()])):
            return found[1], words[: found.start()] + words[found.end() :]
    final = _FINAL_INITIALS.search(words)
    if final and is_code(final[1]) and _abbreviates(final[1], words[: final.start()]):
        return final[1], words[: final.start()]
    return None


def _abbreviates(code: str, name: str) -> bool:
    initials = [word[0].upper() for word in name.split() if word[0].isalpha()]
    return code[0] in initials[:2] or (any(map(str.isdigit, code)) and len(initials) > 0)
