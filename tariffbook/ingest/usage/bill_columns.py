"""What each column of a sheet of past bills holds, under its usual names."""

import re
from typing import NamedTuple

from tariffbook.ingest.usage.cells import heading_key, plain
from tariffbook.model.calendar import period_key

_ID = r"(?: (?:number|no|num|nbr|id|code|#))?"
_USED = (
    r"(?:(?:total|billed|billing|metered|actual|energy|usage|use|used|consumption|delivered|gas|water|in) ?)*"
)
_PEAK = r"(?:(?:max|maximum|billed|billing|metered|measured|actual|demand|in) ?)*"
_PERIOD = r"(?P<name>(?:super |critical )?(?:on|off|mid|part|partial|semi) ?peak|shoulder|intermediate)"
_READ = r"(?:(?:meter|service|billing|bill|period|read|reading) )*"
_DATE = r"(?: (?:meter )?(?:read|reading))?(?: (?:date|dt))?"
_UNITS = "therm|dth|dekatherm|ccf|hcf|mcf|kgal|gallon|kvar|kvarh|fixture|light|lamp|count"
_FACTS = "contract kw|contract minimum|transformer kva|power factor|horsepower|connected kw"

_FIELDS = [
    (re.compile(pattern), name)
    for name, patterns in {
        "account": [rf"(?:(?:customer|member|service) )?(?:account|acct){_ID}"],
        "customer": [rf"(?:customer|member|cust|premise){_ID}"],
        "meter": [rf"meter{_ID}"],
        "schedule": [
            rf"(?:rate |tariff )?(?:schedule|sched){_ID}",
            rf"(?:rate|tariff)(?: class| plan)?{_ID}",
        ],
        "from": [
            rf"(?:date )?{_READ}(?:from|start|begin|beginning){_DATE}",
            r"(?:previous|prior|prev|last|opening) (?:meter )?(?:read|reading) date",
        ],
        "to": [
            rf"(?:date )?{_READ}(?:to|end|ending|through|thru){_DATE}",
            r"(?:(?:current|present|curr|closing) )?(?:meter )?(?:read|reading) date",
        ],
        "month": [r"(?:(?:billing|bill|service) )?month"],
        "bill-date": [r"(?:bill|billing|billed|statement|invoice) date|date billed"],
        "billed": [
            r"(?:(?:total )?(?:amount |amt )?(?:billed|charged)|(?:billed|bill|invoice|total"
            r"|charged) (?:amount|amt)"
            r"|total (?:bill|charges?)|(?:current )?charges|bill total)(?: \$| usd| dollars)?"
        ],
        "amount": [r"(?:amount|amt|total|bill)(?: \$| usd)?"],
        "option": [r"options?|phase|voltage"],
        "rider": [r"riders?"],
        "bank": [r"(?:opening )?bank(?: (?P<name>kwh))?"],
        "prior-kw": [r"prior kw"],
        "exported-kwh": [r"(?:kwh )?(?:exported|exports?|received)(?: energy)?(?: kwh)?"],
        "kwh": [
            rf"{_USED}kwh ?{_USED}",
            rf"(?:kwh )?{_USED}{_PERIOD}(?: ?{_USED}(?:kwh)?)",
            "energy|usage|consumption",
        ],
        "kw": [
            rf"(?:peak )?{_PEAK}(?:kw|demand) ?{_PEAK}",
            rf"{_PERIOD} {_PEAK}(?:kw|demand)",
            rf"(?:kw|demand) {_PERIOD}",
        ],
        "kva": [rf"(?:peak )?{_PEAK}kva ?{_PEAK}"],
        "quantity": [rf"{_USED}(?P<name>{_UNITS})s? ?{_USED}"],
        "set": [rf"(?P<name>{_FACTS})"],
    }.items()
    for pattern in patterns
]
_NAMED = re.compile(
    r"(factor|set|tax|quantity|kwh|kw)(?:[:=] ?|(?<=factor) |(?<=set) )(.+)|(.+) (factor)", re.IGNORECASE
)
# A looser name serves only where the proper one is absent.
_STAND_INS = {"customer": "account", "amount": "billed"}


class Column(NamedTuple):
    field: str
    """A flag of `bill`, a column that every sheet has, or `other`."""
    name: str = ""


def column_of(heading: str) -> Column:
    key = heading_key(heading[:80])
    for pattern, field in _FIELDS:
        if found := pattern.fullmatch(key):
            name = found.groupdict().get("name") or ""
            return Column(field, period_key(name) if field in ("kwh", "kw") else name.replace(" ", "-"))
    if found := _NAMED.fullmatch(plain(heading)):
        field, name = (found[1] or found[4]).lower(), found[2] or found[3]
        if field in ("kwh", "kw"):
            return Column(field, period_key(name) or name)
        return Column(field, name.lower() if field == "quantity" else name)
    return Column("other", plain(heading))


def columns_of(headings: list[str]) -> list[Column]:
    columns = [column_of(heading) for heading in headings]
    fields = {column.field for column in columns}
    for index, column in enumerate(columns):
        if proper := _STAND_INS.get(column.field):
            columns[index] = Column("other", plain(headings[index])) if proper in fields else Column(proper)
    return columns
