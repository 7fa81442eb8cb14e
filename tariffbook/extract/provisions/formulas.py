"""The formulas of adjustment clauses, whether printed as algebra or said in words."""

import ast
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from tariffbook.extract.prices.amounts import find_amounts
from tariffbook.extract.provisions.prose import Passage
from tariffbook.model.page import Line
from tariffbook.model.provision import Formula

_I = re.IGNORECASE
_EQUATION = re.compile(
    r"[$\s]*(?:(?P<period>(?:super[- ])?(?:on|off|mid)[- ]peak) )?(?P<name>[A-Za-z]\w{0,7})\s?=\s?"
    r"(?P<rest>.{1,300})",
    _I,
)
_NOTATION = tuple(
    (re.compile(pattern), plain)
    for pattern, plain in (
        (
            r"\\(?:underbrace|underline)\{([^{}]*)\}_\{([^{}]*)\}|\\frac\{([^{}]*)\}\{([^{}]*)\}",
            r"((\1\3)/(\2\4))",
        ),
        (r"\\div|÷", "/"),
        (r"\\times|\\cdot|×|(?<=[\s)\]])[xX](?=[\s(\[])", "*"),
        (r"\\left|\\right|\\|\$|(?<=\d),(?=\d{3})", ""),
        (r"[{\[]", "("),
        (r"[}\]]", ")"),
        (r"[–−—]", "-"),
        (r"(?<=[\w)])\s*\(", " * ("),
        (r"\s+", " "),
    )
)
_ARITHMETIC = (
    ast.Expression,
    ast.BinOp,
    ast.UnaryOp,
    ast.Name,
    ast.Load,
    ast.Constant,
    ast.Add,
    ast.Sub,
    ast.Mult,
    ast.Div,
    ast.USub,
)
_BRACKETED = re.compile(r"\([^()]+\)")
_FROM_BASE = re.compile(
    r"\b(?:above or below|(?:exceeds?|(?:more|greater) than) or (?:is )?(?:less than|falls below)"
    r"|(?:more|greater) or less than|varies from)\b",
    _I,
)
_TENTHS = re.compile(r"\b1/(10{1,3})(?:th)?(?: of (?:a|1))? (mill|cent)", _I)
_FURTHER = re.compile(r"\b(?:multipl|divid|times\b|loss)", _I)


def read_formulas(passages: Sequence[Passage], code: str | None) -> Iterator[Formula]:
    """`code` is what the clause is called where its formula gives it no name."""
    if any("=" in passage.lower for passage in passages):
        yield from _algebra([line for passage in passages for line in passage.lines])
    for passage in passages:
        if passage.mentions("or below", "or is less", "or less than", "varies from", "falls below"):
            yield from _from_base_cost(passage, code or "")


def _algebra(lines: Sequence[Line]) -> Iterator[Formula]:
    """Each equation that no earlier one uses opens a formula; those after it define its names."""
    groups: list[tuple[re.Match[str], Line, str, dict[str, str]]] = []
    for line, below in zip_longest(lines, lines[1:]):
        found = _EQUATION.fullmatch(line.text) if "=" in line.text[:40] else None
        if not found:
            continue
        stacked = (
            below and _BRACKETED.fullmatch(found["rest"]) and re.fullmatch(r"[A-Za-z]\w{0,3}", below.text)
        )
        expression = _expression(found["rest"] + (f" / {below.text}" if stacked else ""))
        if expression and not (groups and found["name"] in _names(groups[-1][2], *groups[-1][3].values())):
            groups.append((found, line, expression, {}))
        elif groups and (expression or not _expression(groups[-1][3].get(found["name"], ""))):
            groups[-1][3][found["name"]] = found["rest"]
    for found, line, expression, meanings in groups:
        if formula := _formula(found, line, expression, meanings):
            yield formula


def _formula(found: re.Match[str], line: Line, expression: str, meanings: dict[str, str]) -> Formula | None:
    own = meanings.pop(found["name"], "").lower()
    definitions = {
        name: said for name, words in meanings.items() if (said := _expression(words) or _stated(words))
    }
    # A name that is explained and never used stood under a fraction bar, which the text has lost.
    lost = set(meanings) - set(_names(expression, *definitions.values()))
    if lost or not _names(expression) or re.search(r"cents|mills|percent|%|¢", own):
        return None
    period = re.sub(r"\s", "-", found["period"].lower()) if found["period"] else None
    return Formula(found["name"], expression, line.source(), tuple(definitions.items()), period)


def _expression(text: str) -> str | None:
    for pattern, plain in _NOTATION:
        text = pattern.sub(plain, text)
    text = text.strip(" .,;")
    if re.fullmatch(r"[A-Z]+(?:-[A-Z]+)+", text):
        return None  # A hyphenated name.
    if (
        not re.fullmatch(r"[A-Za-z\d\s.()*/+-]+", text)
        or not re.search(r"[*/+-]", text)
        or re.search(r"[A-Za-z]{9}|0[xXbBoO]|\d[jJ]", text)
    ):
        return None
    try:
        nodes = list(ast.walk(ast.parse(text, mode="eval")))
    except (SyntaxError, RecursionError, MemoryError):
        return None
    figures = all(type(node.value) in (int, float) for node in nodes if isinstance(node, ast.Constant))
    return text if figures and all(isinstance(node, _ARITHMETIC) for node in nodes) else None


def _names(*texts: str) -> list[str]:
    return [name for text in texts for name in re.findall(r"[A-Za-z]\w*", _expression(text) or "")]


def _stated(words: str) -> str | None:
    """The one amount that a definition gives, as in `Base cost of $0.07 per kWh`."""
    amounts = [amount.value for amount in find_amounts(words) if amount.form.is_money]
    plain = re.search(r"\bbase\b", words, _I) or len(words.split()) <= 4
    return f"{amounts[0]:f}" if plain and len(amounts) == 1 and amounts[0] is not None else None


def _from_base_cost(passage: Passage, code: str) -> Iterator[Formula]:
    """ "Up or down by a tenth of a mill for each tenth by which the cost is above or below so much." """
    for sentence in passage.saying("cost"):
        text = _TENTHS.sub(lambda found: f"{1 / Decimal(found[1])} {found[2]}", sentence.text)
        pivot = _FROM_BASE.search(text)
        if not pivot or _FURTHER.search(text):
            continue
        amounts = [
            (a.start < pivot.start(), abs(a.value)) for a in find_amounts(text) if a.form.is_money and a.value
        ]
        steps, bases = ({value for before, value in amounts if before is side} for side in (True, False))
        if len(bases) == 1 and len(steps) <= 1:
            base = bases.pop()
            yield Formula(
                code,
                f"cost - {base:f}",
                sentence.source(),
                step=steps.pop() if steps else None,
                half_down="major fraction" in sentence.lower,
                base_cost=base,
            )
