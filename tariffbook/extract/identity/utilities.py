"""The name of the utility."""

import re
from collections import Counter
from collections.abc import Iterable

from tariffbook.extract.identity.vocabulary import IN_MANY_NAMES, NOT_IN_NAMES, STATE_WORDS

_FORMS = (
    r"company|co\.|co-?operative|co-op|coop|corporation|corp\.?|association|assn\.?|utilities|utility"
    r"|district"
    r"|authority|inc\.?|incorporated|l\.?l\.?c\.?|l\.?p\.?|ltd\.?|r?emc|recc|rec|pud|p\.u\.d\.|department"
    r"|division"
    r"|board|system|works|waterworks|(?<=utilities )commission|(?<=utility )commission"
)
_TRADES = (
    r"electric|power|light|lighting|energy|gas|water|sewer|edison|hydro|utilit(?:y|ies)|service|grid|steam"
)
_WORD = r"(?:[A-Z][\w.'’&-]{0,24},?|&|and|of|the)"
_TAIL = (
    r"(?: (?i:no\.?) ?\d{1,2})?(?: (?i:of) (?:[A-Z][A-Za-z.]{1,15} ?){1,3}(?<! ))?"
    r"(?:,? (?i:inc\b\.?|l\.?l\.?c\b\.?))?"
)
_CORPORATE = re.compile(
    rf"\b[A-Z][\w.'’&-]{{0,24}},?(?: {_WORD}){{0,8}} (?i:{_FORMS})(?!\w|\s(?i:commission|regulatory)){_TAIL}"
)
_HEADER_WORDS = (
    r"original|revised|sheet|first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|eleventh"
    r"|twelfth|\w+teenth|twent|thirt"
)
_MUNICIPAL = re.compile(
    r"\b(?i:city|town|village|borough) (?i:of) [A-Z][\w.'’-]{1,20}"
    rf"(?: (?!(?i:{_HEADER_WORDS}))[A-Z][\w.'’-]{{1,20}}){{0,2}}"
)
_TRADING = re.compile(
    rf"(?:[A-Z][\w.'’-]{{1,24}} ){{1,3}}(?i:(?:{_TRADES})(?<!service)(?: (?:and"
    rf"|&) (?:{_TRADES}))?)(?: [A-Z][A-Za-z]{{2,14}}){{0,2}}"
)
_TRADE = re.compile(rf"\b(?:{_TRADES}|co-?op|cooperative|r?emc|recc|pud)\b", re.IGNORECASE)
_COMPANY = re.compile(r"\b(?:inc|llc|company|corporation)\b", re.IGNORECASE)
_WEAK_FORM = re.compile(
    r"\b(?:utility|department|division|board|system|works|district|authority|rec)\b", re.I
)
_TRADE_NAME = re.compile(
    r",? d/?\.?b/?\.?a\b.*|, an? [A-Z][a-z ]{3,30}| [-–]{1,2} (?:electric|gas)$"
    r"|^(?:(?:electric|gas|retail) [-–]{1,2} ){1,2}|^name of (?:company|utility):? ",
    re.IGNORECASE,
)
_INITIALS = re.compile(r"\b([A-Z]{1,4}&[A-Z]{1,2}|[A-Z]{3,6})(?:['’]s| will| shall)\b")
_OWNING = re.compile(r"\b((?:[A-Z][a-z]{2,20} ){1,2}(?:Electric|Power|Energy|Gas|Water))['’]s")
_GOVERNING_BODY = re.compile(
    r"^(?:the )?(?:board of (?:trustees|directors)|members) of (?:the )?", re.IGNORECASE
)
_FEWEST_MENTIONS = 5
_WORDS = re.compile(r"[a-z]+")


def find_utility(text: str) -> str | None:
    """The first name in the text that is shaped like a utility's."""
    return next(iter(_names_in(text)), None)


def is_utility(cell: str) -> bool:
    """Whether the words are a utility's name and nothing else."""
    name = _TRADE_NAME.sub("", cell).strip()
    if _MUNICIPAL.fullmatch(name.partition(",")[0]):
        return NOT_IN_NAMES.isdisjoint(_WORDS.findall(name.lower()))
    return bool(_CORPORATE.fullmatch(name)) and _is_name(name)


def is_trading_name(cell: str) -> bool:
    """Whether the words could be a name with no legal form, such as "Lakeside Power"."""
    return bool(_TRADING.fullmatch(cell)) and _is_name(cell)


def choose_utility(frames: Iterable[str], texts: Iterable[str]) -> str | None:
    """The name that the cells of headers and footers give most often, else the one that the text does."""
    cells = Counter(_TRADE_NAME.sub("", cell).strip() for cell in frames if len(cell) < 120)
    votes: Counter[str] = Counter()
    for cell, count in cells.items():
        if is_utility(cell):
            # A city is named on the sheets of its own utility too, and says less.
            votes[cell] += count * (2 if _MUNICIPAL.match(cell) else 4)
        elif is_trading_name(cell):
            votes[cell] += count
        elif name := find_utility(cell):
            votes[name] += count
    if not votes:
        votes = _named_in_text(list(texts))
    spellings: dict[str, Counter[str]] = {}
    for name, count in votes.items():
        spellings.setdefault(name.lower(), Counter())[name] = count
    best = max(spellings.values(), key=Counter.total, default=None)
    return best.most_common(1)[0][0] if best else None


def _named_in_text(texts: list[str]) -> Counter[str]:
    """Sheets that show the name only as a logo may still spell it out, or use its initials."""
    names = Counter(name for text in texts for name in _names_in(text) if not _WEAK_FORM.search(name))
    initials = Counter(found[1] for text in texts for found in _INITIALS.finditer(text))
    owners = {found[1] for text in texts for found in _OWNING.finditer(text) if _is_name(found[1])}
    mentions = initials + Counter({name: 2 * sum(text.count(name) for text in texts) for name in owners})
    return names or Counter({name: count for name, count in mentions.items() if count >= _FEWEST_MENTIONS})


def _names_in(text: str) -> Iterable[str]:
    for found in _CORPORATE.finditer(text):
        words = _GOVERNING_BODY.sub("", found[0]).split(" ")
        # A sentence's or title's own words may run into the name.
        start = max(
            (i + 1 for i, word in enumerate(words[:-1]) if word.lower().strip(",.") in NOT_IN_NAMES),
            default=0,
        )
        while start < len(words) and words[start].lower() in ("of", "and", "the", "&"):
            start += 1
        name = " ".join(words[start:])
        if name and _is_name(name) and _TRADE.search(name):
            yield name
    yield from (found[0] for found in _MUNICIPAL.finditer(text) if is_utility(found[0]))


def _is_municipal_commission(words: list[str]) -> bool:
    """A town's "Utilities Commission" runs its utility. A state's regulates them."""
    place = set(words[:-2]) - {"before", "of", "the", "state", "new", "north", "south", "west"}
    return words[-1:] == ["commission"] and bool(place) and place.isdisjoint({"public", *STATE_WORDS})


def _is_name(name: str) -> bool:
    words = _WORDS.findall(name.lower().replace("electric delivery co", "electric co"))
    if not NOT_IN_NAMES.isdisjoint(words[:-1] if _is_municipal_commission(words) else words):
        return False
    if IN_MANY_NAMES.issuperset(words):
        return len(words) > 3 and bool(_COMPANY.search(name))
    return bool(_TRADE.search(name)) or not _WEAK_FORM.search(name)
