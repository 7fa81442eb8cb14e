"""The vocabulary of price sheets. Nothing here belongs to one utility."""

import re


def _any(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})(?![a-z])", re.IGNORECASE)


VERB = re.compile(
    r"\b(?:shall|will|is|are|be|may|must|was|were|has|have|applies|apply|includes?|requires?|pays?|equals?"
    r"|means|would|should|can|does|do|agrees?|exceeds(?! [\d$]))\b"
)
CONTINUED = re.compile(r"[\s,–-]*\(?\bcont(?:inued|['’]?d|\.)\.?\)?(?= ?:?\s*$)", re.IGNORECASE)
CONNECTIVES = re.compile(r"(?:plus\b|and\b|or\b|[\s+,:])+", re.IGNORECASE)
PROMISES = re.compile(r":\s*$|\b(?:follow(?:s|ing)|below)\b", re.IGNORECASE)
STATES_UNIT = re.compile(r"\b(?:are|is)(?: \w+){0,3} (?:\S+ )?per \w+", re.IGNORECASE)

# Headings that begin a new part of a schedule.
RATE_TOPIC = re.compile(
    r"(?:(?:net|monthly|daily|annual|base|standard|tariff|basic|applicable|schedule of|the) )*"
    r"(?:rates?|bill(?:ing)?|charges|prices?|pricing)(?: (?:and|&) (?:charges|rates))?(?: per \w+"
    r"| schedule| table)?",
    re.IGNORECASE,
)
OTHER_TOPIC = re.compile(
    r"availab\w+|applicab\w+|application|territory|definitions?|(?:character|type|terms?) of \w+|payment"
    r"(?: terms)?"
    r"|(?:monthly )?minimum(?: monthly| annual)?(?: charges?| bills?)?|special (?:terms|provisions"
    r"|conditions).*"
    r"|terms and conditions|rules and regulations|determination of .*|unbundl.*|(?:total )?bundled .*rates.*",
    re.IGNORECASE,
)

SEASON_NAMES = (
    r"non[- ]?summer|non[- ]?winter|summer|winter|spring|fall|autumn|transition(?:al)?(?! (?:charge|cost"
    r"|bond|assessment|surcharge|adjustment))"
)
SEASON = _any(
    rf"{SEASON_NAMES}|(?:non[- ]?)?(?:heating|cooling|irrigation)(?= season)"
    r"|(?:on[- ]|off[- ])?peak(?= season)|off[- ]season|shoulder(?= (?:season|months))|(?:all )?other months"
    r"|^other (?:period|season)$"
)
PERIODS = {
    "super-off-peak": r"super[- ]{0,2}off[- ]{0,2}peak",
    "critical-peak": r"critical[- ]peak",
    "super-peak": r"super[- ](?:on[- ])?peak",
    "high-peak": r"high[- ]peak",
    "low-peak": r"low[- ]peak",
    "off-peak": r"(?:off|non)[-– ]{0,3}peak",
    "mid-peak": r"mid[- ]{0,2}peak",
    "part-peak": r"part(?:ial)?[- ]{0,2}peak",
    "semi-peak": r"semi[- ]{0,2}peak",
    "intermediate": r"intermediate(?:[- ]peak)?",
    "shoulder": r"shoulder(?:[- ]peak)?",
    "on-peak": r"on[-– ]{0,3}peak|peak(?= (?:hours|(?:demand )?period))",
    "base": r"base(?= (?:hours|(?:demand )?period)$)",
    "peak": r"peak(?! day)",
}
PERIOD = _any("(?:" + "|".join(f"({pattern})" for pattern in PERIODS.values()) + ")(?! (?:season|months))")
# A peak that is the customer's or the system's highest demand, not a time of day.
OWN_PEAK = re.compile(
    r"(?:consumer|customer|member|monthly|annual|coincident(?:al)?|system|individual|summer|winter)"
    r"(?:['’]s)? $",
    re.IGNORECASE,
)

_LEVEL = r"(?= (?:voltage|level|metering|service(?! (?:charge|rate|cost))|delivery(?! (?:charge|rate))))"
CHOICES = {
    "phase": {
        "Single-Phase": r"(?:single|one|1)[- ]{0,2}(?:phase|ph\b|ø)",
        "Three-Phase": r"(?:three|3)[- ]{0,2}(?:phase|ph\b|ø)",
        "Multi-Phase": r"(?:multi|poly)[- ]?phase",
    },
    "voltage": {
        "Secondary Substation": r"secondary substation",
        "Primary Substation": r"primary substation",
        "Secondary": r"secondary(?! (?:school|circuit|facilities))",
        "Primary": r"primary(?! (?:school|residence))",
        "Subtransmission": r"sub-?trans(?:mission)?",
        "Substation": rf"substation(?:{_LEVEL}|$)",
        "Transmission": rf"transmission{_LEVEL}|(?<=transmission and )transmission",
        "Distribution": r"distribution(?= (?:voltage|level))",
    },
    "dwelling": {
        "Single-Family": r"single[- ]family(?! (?:and|or|&))",
        "Multi-Family": r"(?<!and )(?<!or )multi[- ]?family",
    },
    "supply": {
        "Full Service": r"(?:full|bundled)[- ]service(?=(?: \w+){0,5} customers?|$)",
        "Retail Access": r"(?:retail|direct|open)[- ]access(?: service)?(?=(?: \w+){0,5} customers?|$)",
    },
    "location": {
        "Inside": r"(?:inside|within)(?: the| of)? (?:city|town|village|corporate|district|limits)|in[- ]"
        r"(?:city|town)|inside$",
        "Outside": r"(?:outside|out[- ]of)[- ](?:the |of )?(?:city|town|village|corporate|district|limits)"
        r"|outside$",
    },
}
EITHER_PHASE = _any(r"single[- ]*(?:phase)? ?(?:or|and|/|&) ?(?:three|multi|poly)")
# A voltage only where the sheet names other voltages; elsewhere it is the part of a price.
BARE_TRANSMISSION = re.compile(r"trans(?:mission|\.)?(?: ?\d.*)?", re.IGNORECASE)
NUMBERED_CHOICE = re.compile(
    r"(?:^|under )(part|option) ([A-F]|[IV]{1,3}|\d)\b|\b(service level)s? (\d)", re.IGNORECASE
)
UNBOUNDED_TIER = _any(
    r"(?:tier|block|step) (?:\d|[IV]{1,3})|\d(?:st|nd|rd|th) (?:tier|block|step)|(?:non-)?baseline|"
    r"(?:first|second|third|initial|end|tail|last) (?:tier|block|step)"
)

PAST_ALLOWANCE = _any(
    r"(?:above|over|in excess of) (?:the )?(?:allowance|minimum(?! (?:demand|bill))|included)"
)

PRICED_NOUN = _any(
    r"(?:sur)?charges?|rates?|fees?|credits?|adjustments?|riders?|factors?|discounts?|costs?|prices?|tax"
)
CHARGES = {
    "customer": _any(
        r"(?:customer|consumer|member|basic|service|facilit(?:y|ies)|availability|access|meter(?:ing)?"
        r"|fixed|monthly"
        r"|administrati(?:ve|on)|account|connectivity|readiness[- ]to[- ]serve|ready[- ]to[- ]serve|base"
        r"|system|grid)"
        r" (?:charges?|fees?)|(?:customer|basic service) credit|(?:customer|consumer) (?!demand|peak"
        r"|energy|max)\w+ charge|cost of (?:basic )?service charge"
    ),
    "demand": _any(
        r"(?<![a-z]-)demand(?![- ](?:side|time|meter|service|response))(?: charges?| rates?| credits?)?|"
        r"(?:capacity|kw|kilowatt) charges?"
    ),
    "energy": _any(
        r"(?:energy|commodity|usage|volum(?:e|etric)|consumption|kwh|kilowatt[- ]?hour|quantity)(?:/demand)?"
        r" (?:charges?|rates?|credits?|prices?)|^energy$|charges? for energy"
    ),
}
# Names of charges that add up on one bill, where others would be alternatives.
ADDITIVE = _any(
    r"distribution|transmission|generation|production|supply|delivery|(?<!dual[- ])fuel|(?:non-)?capacity"
    r"|energy|commodity"
    r"|procurement|transportation|transition|wires|water|sewer|wastewater|maintenance|base|purchased"
    r"|cost of gas"
    r"|conservation|environmental|efficiency|storm|renewable|nuclear|stranded|public purpose|benefits?"
    r"|(?:assistance|purpose) programs?|fund|recovery|decommissioning|reliability|regulatory"
)
CUSTOMER_CLASS = _any(
    r"(?:non-?)?residential|commercial|industrial|agricultural|governmental|domestic|schedules?|class"
)
CLASS_OF_SERVICE = _any(r"(?:general|residential|commercial|industrial|interruptible) service")
CODED_RATE = re.compile(r"(?i:rate|plan)(?i: code| no\.)? (?:[A-F]|[IV]{1,3}|\d{1,4}[A-Z]?)(?:$| [-–—(])")
LIGHTING = _any(r"lamps?|luminaires?|lumens?|fixtures?|led|sodium|mercury|halide|hps|floodlights?")
LIGHTING_TITLE = re.compile(
    r"(?<!power and )(?<!power & )\b(?:light(?:ing|s)?|streetlight\w*)\b(?! (?:and|&) power)", re.IGNORECASE
)
POLE = _any(r"poles?|brackets?|spans?|bases|mast arms?")
METER_SIZE = re.compile(r"\d ?(?:\"|”|''|-? ?inch|in\.)|meter size|[¼½¾⅝]", re.IGNORECASE)

CREDIT = _any(
    r"credit(?:s|ed)?|discount(?:s|ed)?|rebates?|reduction(?! (?:sur)?charge)|reduced?|decreased|deduct\w*"
    r"|refund|^less(?! than)"
)
EITHER_SIGN = _any(
    r"(?:sur)?charges? ?(?:/|or|and|\(|/\() ?(?:\(a\) )?credits?|credits? ?(?:/|or|and) ?(?:sur)?charges?"
    r"|increased? or (?:decreased?|reduced?)|credit card|capital credit|waste reduction|demand reduction"
)
MINIMUM = _any(
    r"minimum(?: \w+){0,2} (?:charges?|bill(?:s|ing)?(?! (?:demand|k))|payment)"
    r"|(?<!subject to a )(?:monthly|annual"
    r"|daily) minimum(?! (?:[\w-]+ ){0,2}demand)"
    r"|(?<!subject to a monthly )minimum(?: monthly| rates?)?(?=\)?$| per | of$| \()"
    r"|minimum monthly(?! (?:billing )?demand)|bill"
    r"(?: \w+){0,6} not be less than"
)
ONE_OFF = _any(
    r"deposits?|(?:re-?|dis)connect\w*|connect(?:ion)? (?:charge|fee)s?|returned|return check|dishonored"
    r"|insufficient funds"
    r"|(?:late|delayed) (?:payment|charge|fee)s?|delinquen\w+|tamper\w*|theft|diversion|penalt(?:y|ies)"
    r"|unauthorized"
    r"|one[- ]time"
    r"|non-?recurring|set-?up|(?:application|installation|membership|initiation|processing|enrollment|tap"
    r"|impact"
    r"|inspection|trip|collection|transfer|activation|establishment|removal|termination|switching) "
    r"(?:charge|fee)s?"
    r"|meter test\w*|service call|contribution in aid|miscellaneous (?:service )?(?:charges|fees)"
    r"|turn[- ]on|trips?|initial \w+ fee"
)
CONDITION = _any(
    r"option(?:al|s)?(?! [A-F1-9I]\b)|elect(?:s|ing)?|request(?:s|ed|ing)?|if(?! any)|when|where|who|except"
    r"|in lieu of|incentives?|participants?|qualif\w+|eligible|only"
    r"|exempt\w*|discounts?|(?:low[- ]income|lifeline)(?!(?: \w+){0,3} (?:(?:sur)?charge|fund|fee|rider))"
    r"|senior|medical|opt[- ]out|non-?standard|stand-?by|rental|events?"
    r"|water[- ]heat\w+|(?:additional|extra|second|production|load|generation|net|interval) (?:meter|pole"
    r"|facilit|luminaire|lamp|light)\w*"
    r"|power factor|peak day pricing|pdp|adder|excess facilities|seasonal service|employees?|controlled"
    r"|duplicate|in excess of one|un-?metered|non-?metered|former(?= [\w-]+ (?:meters|customers))"
)
WITH_TAX = _any(r"(?:includ\w+|incl\.?|with)(?: \w+){0,5} (?:tax(?:es)?|sut|grt)")
TOTAL = _any(r"(?:sub-?)?totals?|billing rate")
UNBUNDLED = _any(r"unbundl\w+|by components?|(?:rate|charge) components")
FORMER = _any(r"present|current|old|existing|previous|prior|former")
LATEST = _any(r"proposed|new|revised")

# Figures that are not prices.
EXAMPLE = _any(
    r"examples?|illustrat\w+|sample (?:bill|calculation)|hypothetical|for instance|assum(?:e|ing)"
    r"|typical bills?"
    r"|informational purposes|e\.g\."
)
FORMULA = re.compile(
    r"^\W*\w{1,8} ?=|= ?$|\b(?:base (?:\w+ ){0,3}(?:cost|amount)|base (?:fuel|rate of)|rounded|nearest"
    r"|fraction thereof,? by which"
    r"|(?:above|below|less than|exceeds) (?:or|the base)|divided by|plus or minus|for each "
    r"(?:full )?\$?[\d.]+ ?(?:mill|cent|¢))\b",
    re.IGNORECASE,
)
ALREADY_INCLUDED = _any(
    r"(?<!shall )(?<!will )includes?|included in|embedded|composed of|comprised of|reflects?|inclusive of"
)
THRESHOLD = re.compile(
    r"(?<![a-z])(?:exceed\w*|over|above|below|under|up to|(?:less|more|greater) than|at least|excess of"
    r"|between|maximum(?: \w+){0,3} of"
    r"|cap(?:ped)? (?:of|at)|limited to|increments? of|each|every|first|next|per|nearest|\d ?(?:to|through"
    r"|[-–]))(?: (?:[a-z-]+ ){1,4}(?:dollars|cents))?[ (]*$",
    re.IGNORECASE,
)
NOT_A_PRICE = _any(
    r"insurance|liability|revenue requirements?|revenues?$|net worth|budget|bond of|difference|(?:in"
    r"|de)crease$|change$"
    r"|balance$|expenses?$|recover(?:y of)?$"
)
QUANTITY = _any(
    r"sheet|page|no\.|number|lumens?|watt(?:s|age)|loss(?:es)?|multiplier|ratio|percent(?:age)?|%|height"
    r"|hours|usage"
    r"|allocat\w+|allowance|(?:kwh?|therms)(?: per \w+|/\w+)|^kwh?$|power factor|btu|size|section|baseline"
    r"|quantit\w+"
)
NOT_MONEY = _any(r"ratio|multiplier|loss(?: adjustment| expansion)? factors?|line loss(?:es)?|btu factor")
# Words that title the column of row labels, and say nothing of the rows under them.
STUB_TITLE = _any(
    r"type|description|schedules?|class(?:ification)?|size|code|item|component|category|lamp|voltage"
    r"|blocks?|name|no"
)
CHARGING = _any(
    r"(?:sur)?charge[sd]?|rates?|fees?|bill(?:ed)?|pa(?:y|ys|id)|credit(?:s|ed)?|discount(?:ed)?|adjust\w+"
    r"|increased|reduced"
    r"|assessed|price|added|factor|deposit|penalty|cost"
)
PERCENT_OF_BILL = _any(
    r"(?:sur)?charge|fee|discount(?:ed)?|credit|tax|penalty|(?:increased|decreased|reduced|adjusted) by"
    r"|adjustment|differential"
)
PERCENT_OF_QUANTITY = _any(
    r"power factor|load factor|demands?(?! charge)|kwh?|kva|interest|loss(?:es)?|capacity|poverty"
    r"|readings?|highest|minimum of"
)
RULES_TITLE = _any(
    r"rules?|regulations|terms and conditions|extensions?|agreement|contract|forms?|definitions"
)
RATE_TITLE = _any(r"rates?|riders?|service$|schedule|contracts?|agreement")
BUYING_TITLE = _any(
    r"net (?:energy )?(?:meter|bill)ing|cogenerat\w+|qualifying facilit\w+|purchases from|(?:power"
    r"|energy) purchases?|buy-?back|(?:distributed|parallel) generation"
)
RIDER_TITLE = _any(
    r"riders?|adjustments?|surcharges?|clause|recovery|factors?|credits?|charges?|fund|mechanism|statement"
)
