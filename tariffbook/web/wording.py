"""The book's messages name commands and flags. On a page they must name pages and fields."""

import re

_SENTENCES = (
    (r"Ingest (?:it|its file|that file) again with --(\w+)", r"Upload it again, with --\1 filled in"),
    (r"Give it with --why", "Say why in the form"),
    (r"Give --factor (\S+)=DOLLARS_PER_\w+", r"Fill in “\1”"),
    (r"Give --tz, as in --tz central", "Choose a --tz"),
    (r" \(--base-only\)| with --set(?= \()", ""),
    (r"--option takes", "The others are"),
    (r"Bill under it with --filing \w+", "Bill under it by choosing it under --filing"),
    (r"(?:with|run) `tariffbook correct (?:status|remove \w+)`", "under the filing's Details"),
    (r"with `tariffbook correct undo`", "under Review, Corrections"),
    (r"with `tariffbook correct`", "on the Review page"),
    (r"`tariffbook correct show` lists", "The Schedules pages show"),
    (r"`tariffbook correct list`", "Review, under Corrections,"),
    (r"`tariffbook (?:schedules|sheets)`", "The Schedules page"),
    (r"`tariffbook filings` lists them(?: with their ids)?", "The Filings page lists them"),
    (r"with `tariffbook review`", "under Findings"),
    (r"with `tariffbook ingest`", "on the Filings page"),
    (r"Ingest a filing first, or give --db", "Add a filing on the Filings page"),
    (r"`tariffbook text` shows what was read", "Look at the page itself"),
    (r" --json gives each bill's own\.", " The JSON download gives each bill's own."),
    (r"--(?:factor|set|quantity) ([\w.-]+)=(?:N|DOLLARS)\b", r"“\1”"),
    (r"--(kwh|kw) ([\w-]+)=\w+", r"\2 --\1"),
    (r"(--kwh|--kw|--kva) N\b", r"\1"),
    (r"give --factor ([\w.-]+)=0", r"put 0 in “\1”"),
    (r"No --set ([\w.-]+)", r"No “\1”"),
    (r"--usage FILE", "--usage"),
    (r"\bIngest (?=an? |that )", "Add "),
)
_FIELDS = {
    "kwh": "kWh",
    "kw": "kW",
    "kva": "kVA",
    "usage": "a usage file",
    "exported-kwh": "“Exported kWh”",
    "prior-kw": "“Earlier demands”",
    "quantity": "the quantity",
    "set": "the figure",
    "factor": "a factor",
    "option": "“Options”",
    "rider": "“Riders”",
    "tax": "tax",
    "tz": "“Time zone”",
    "base-only": "“Base rates only”",
    "filing": "“As if in effect”",
    "utility": "“Utility”",
    "filed": "“Date filed”",
    "effective": "“Effective date”",
    "copy": "“Copy”",
    "last-day-included": "“To is the last day of service”",
    "date-order": "“Date order”",
    "decimal": "“Decimal mark”",
    "sheet": "“Worksheet”",
    "encoding": "“Encoding”",
    "stamp": "“Times mark”",
    "unit": "“Unit”",
    "meter": "“Meter”",
    "column": "“Column”",
    "interest": "“Interest”",
    "backbill-months": "“Back-billing limit”",
}
_FLAG = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)")


def for_pages(message: str) -> str:
    for pattern, words in _SENTENCES:
        message = re.sub(pattern, words, message)
    return _FLAG.sub(lambda flag: _FIELDS.get(flag[1], flag[0]), message)
