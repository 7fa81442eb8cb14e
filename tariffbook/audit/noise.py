"""Whether a difference in words is the document's, or only comes of how it was set or read."""

from collections import defaultdict
from collections.abc import Sequence

from rapidfuzz.distance import LCSseq, Levenshtein, Postfix, Prefix

from tariffbook.model.finding import Severity
from tariffbook.model.page import Medium, Style
from tariffbook.model.terms import Sort, Term
from tariffbook.model.wording import Difference, Run, joined

_LOOK_ALIKE_PAIRS = (("rn", "m"), ("vv", "w"), ("cl", "d"), ("ii", "u"), ("li", "u"))
_LOOK_ALIKES = str.maketrans("01ij58ecvf$¢", "olllsbccytsc")
_WEIGHTY_WORDS = frozenset({"no", "not", "nor", "or", "on", "off", "am", "pm", "kw", "kwh", "kva", "kv"})
_NUMBER_ENDINGS = ("ty", "teen", "eight", "six", "seven", "nine", "four")
_LETTERS_PER_SLIP = 7
_SHORTEST_SLIP = 4
_SHORTEST_MOVED_PASSAGE = 5
_TABLE_REACH = 60
_CROWDED_WITHIN = 8
_MOST_TOLD = 200
"""On one sheet. All the differences after these are told as one."""
_WORDS_IN_A_PRINTED_LINE = 9


def without_moves(changes: Sequence[Difference], scrambled: bool) -> tuple[list[Difference], bool]:
    """The differences that remain once words in another order are set aside; and whether there were any.

    The cells of a table wrap differently in a redline, which changes the order in which their words are
    read. Converters reorder anything. In typeset prose a moved word can change the sense, and stays.
    """
    waiting: dict[tuple[int, str], list[tuple[int, Term]]] = defaultdict(list)
    left = [len(change.old.terms) + len(change.new.terms) for change in changes]
    for index, change in enumerate(changes):
        if change.swaps_figure and not (scrambled and _has_ragged_neighbour(changes, index)):
            continue
        if not (scrambled or _in_table(change) or _is_passage(change)):
            continue
        reach = float("inf") if scrambled or _is_passage(change) else _TABLE_REACH
        for side, run in enumerate(change):
            for term in run.terms:
                others = waiting[1 - side, term.key]
                if others and change.old.start - changes[others[-1][0]].old.end <= reach:
                    left[others.pop()[0]] -= 1
                    left[index] -= 1
                else:
                    waiting[side, term.key].append((index, term))
    remaining = [change for change, count in zip(changes, left, strict=True) if count]
    return remaining, len(remaining) < len(changes)


def _neighbours(changes: Sequence[Difference], index: int) -> list[Difference]:
    own = changes[index].old
    near = (*changes[max(0, index - 1) : index], *changes[index + 1 : index + 2])
    return [c for c in near if max(c.old.start - own.end, own.start - c.old.end) <= _CROWDED_WITHIN]


def _has_ragged_neighbour(changes: Sequence[Difference], index: int) -> bool:
    return any(len(c.old.terms) != len(c.new.terms) for c in _neighbours(changes, index))


def _in_table(change: Difference) -> bool:
    near = (term for run in change for term in run.text[max(0, run.start - 3) : run.end + 3])
    return any("\t" in term.line.text for term in near)


def _is_passage(change: Difference) -> bool:
    sizes = sorted(len(run.terms) for run in change)
    return sizes[0] == 0 and sizes[1] >= _SHORTEST_MOVED_PASSAGE


def weigh_all(changes: Sequence[Difference], medium: Medium) -> list[tuple[Difference, Severity]]:
    """The differences worth telling, a rewritten sentence as one."""
    real = joined([change for change in changes if _weigh(change, medium) is not None])
    if len(real) > _MOST_TOLD:
        real[_MOST_TOLD:] = [real[_MOST_TOLD].through(real[-1])]
    weighed = []
    for index, change in enumerate(real):
        severity = _weigh(change, medium) or Severity.NOTE
        if severity is Severity.ERROR and medium is Medium.CONVERTED:
            # Where a converter has dropped cells close by, what it kept can't be relied on either.
            near = _neighbours(real, index)
            if any(
                _weigh(other, medium) is not Severity.ERROR and not all(r.terms for r in other)
                for other in near
            ):
                severity = Severity.WARNING
        weighed.append((change, severity))
    return weighed


def _weigh(change: Difference, medium: Medium) -> Severity | None:
    """An error if the documents really differ here, less if it may be the reading, None if it surely is."""
    old, new = change.old.terms, change.new.terms
    has_figure = any(term.sort in (Sort.NUMBER, Sort.DATE) for term in (*old, *new))
    doubtful = any(term.line.has_style(Style.DOUBTFUL, term.start, term.end) for term in (*old, *new))
    if medium is Medium.TYPESET and not doubtful:
        return Severity.ERROR
    severity = _weigh_replacement(old, new, medium) if old and new else _weigh_absence(change, medium)
    if doubtful and severity in (Severity.ERROR, Severity.WARNING):
        return Severity.WARNING if has_figure or severity is Severity.ERROR else Severity.NOTE
    return severity


def _weigh_replacement(old: Sequence[Term], new: Sequence[Term], medium: Medium) -> Severity | None:
    one, other = ("".join(term.key for term in terms) for terms in (old, new))
    if len(old) == len(new) == 1 and old[0].sort is new[0].sort and old[0].sort in (Sort.NUMBER, Sort.DATE):
        return _weigh_figures(old[0], new[0], medium)
    if _skeleton(old) == _skeleton(new):
        return None
    if _is_speck(old) and _is_speck(new) and not (one + other).isdecimal():
        return Severity.NOTE
    shorter, longer = sorted((one, other), key=len)
    if len(shorter) >= _SHORTEST_SLIP and not longer.endswith(_NUMBER_ENDINGS):
        slips = 1 + len(longer) // (2 * _LETTERS_PER_SLIP)
        same_digits = list(filter(str.isdecimal, one)) == list(filter(str.isdecimal, other))
        if same_digits and Levenshtein.distance(one, other, score_cutoff=slips) <= slips:
            return Severity.NOTE
    if len(shorter) >= _SHORTEST_SLIP and shorter.isalpha() and longer[1:] == shorter:
        return Severity.NOTE  # A strike has swallowed the first letter of the new word.
    if any(len(term.text) == 1 and term.sort is Sort.WORD for term in (*old, *new)) and shorter in longer:
        return Severity.NOTE  # A word has come apart, or lost its end.
    # Struck characters whose strike was missed stand fused with the ones that stay.
    fused = len(longer) > len(shorter) + 1 and LCSseq.similarity(one, other) == len(shorter)
    if medium is Medium.SCANNED:
        # On paper a missed strike is one stretch, so "ten" is not what is left of "twenty".
        ends = Prefix.similarity(one, other) + Postfix.similarity(one, other)
        fused = fused and ends >= len(shorter)
    scrambled = medium is Medium.CONVERTED and len(old) != len(new) and any(map(_is_ragged, (old, new)))
    return Severity.WARNING if fused or scrambled else Severity.ERROR


def _is_ragged(terms: Sequence[Term]) -> bool:
    """Whether the terms come from a table or from several lines, whose order a converter doesn't keep."""
    return terms[0].line is not terms[-1].line or "\t" in terms[0].line.text


def _weigh_figures(old: Term, new: Term, medium: Medium) -> Severity:
    one, other = ("".join(filter(str.isdecimal, term.text)) for term in (old, new))
    malformed = any(term.text.count(".") > 1 for term in (old, new)) and len(one) != len(other)
    point_lost = one == other and ("." in old.text) != ("." in new.text)
    sign_lost = old.key.lstrip("-") == new.key.lstrip("-")
    return (
        Severity.WARNING
        if malformed or point_lost or (sign_lost and medium is Medium.CONVERTED)
        else Severity.ERROR
    )


def _weigh_absence(change: Difference, medium: Medium) -> Severity | None:
    """One side lacks words. Converters and scanners drop specks and whole printed lines."""
    run, gap = change if change.old.terms else (change.new, change.old)
    terms = run.terms
    if _is_speck(terms):
        return None
    words = sum(term.sort is Sort.WORD and term.text.islower() for term in terms)
    if not words and not any(term.key in ("$", "¢") for term in terms):
        return Severity.NOTE
    if not (words and _within_line(run)) or "\t" in terms[0].line.text:
        return Severity.WARNING
    if medium is Medium.SCANNED:
        return Severity.ERROR if words >= _SHORTEST_MOVED_PASSAGE else Severity.WARNING
    is_sentence = terms[0].text[0].isupper() and terms[-1].line.text[terms[-1].end :].startswith(".")
    mid_sentence = _within_line(gap, both_sides=True) and len(terms) < _WORDS_IN_A_PRINTED_LINE
    return Severity.ERROR if is_sentence or mid_sentence else Severity.WARNING


def _within_line(run: Run, both_sides: bool = False) -> bool:
    """Whether the run shares its line with the terms beside it."""
    before = run.text[run.start - 1].line if run.start else None
    after = run.text[run.end].line if run.end < len(run.text) else None
    if both_sides:
        return before is not None and before is after
    return before is run.terms[0].line or after is run.terms[-1].line


def _is_speck(terms: Sequence[Term]) -> bool:
    return all(len(term.text) <= 2 and term.key not in _WEIGHTY_WORDS for term in terms)


def _skeleton(terms: Sequence[Term]) -> str:
    """The text with the characters that a scanner confuses made one."""
    text = "".join(
        character for term in terms for character in term.text.casefold() if character not in ".,-'’"
    )
    for pair, letter in _LOOK_ALIKE_PAIRS:
        text = text.replace(pair, letter)
    return text.translate(_LOOK_ALIKES)
