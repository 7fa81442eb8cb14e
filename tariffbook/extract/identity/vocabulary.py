"""The word lists behind the reading of headers, titles and names."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Words of which headers and footers are made.
FRAME_WORDS = _words(
    """address advice after all amended amendment and approved at beginning bill billing billings bills
    book by cal cancel canceled canceling cancelled cancelling cancels case cause classification code
    colo commission consists consumption continued cycle date dated day decision docket effective
    electric electricity filed filing for from gas ill implemented in informational initial issue issued
    ky leaf letter ltr md meter meters mo month name natural next no nos number of officer on or order
    original pa page pages part per period proceeding public rate rates read readings received rendered
    replaces replacing resolution rev revised revision schedule section service services sewer sheet
    sheets standard state statement status steam sub submitted substitute supercedes superceding
    supersedes superseding supp suppl supplement tariff the this title to type usage utilities utility
    vol volume water with year"""
)

# The words in the names of the states.
STATE_WORDS = _words(
    """alabama alaska arizona arkansas california carolina colorado connecticut dakota delaware florida
    georgia hampshire hawaii idaho illinois indiana iowa island jersey kansas kentucky louisiana maine
    maryland massachusetts mexico michigan minnesota mississippi missouri montana nebraska nevada new
    north ohio oklahoma oregon pennsylvania rhode south tennessee texas utah vermont virginia washington
    west wisconsin wyoming york"""
)

# English words that follow "Rate" or "Schedule" in capitals without being codes.
NOT_CODES = _words(
    """a.m all an and annual any area as at base basic bill book by card case change charge city class
    closed code codes continued cost credit data date day demand design east energy farm fee fees file
    fire firm flat for form from frozen fuel full gas general green group heat high home if in index is
    kv kva kw kwh large led level life light line list load low main matrix mw name net new no non notes
    number of off on one only option or p.m page part peak per pilot plan plus pole pool power public
    rate rates retail rider rule rules rural sale school service sewer sheet small solar special street
    summary summer supply table tax term terms that the this time title to town two type unit use water
    west wind winter with year zone"""
)

# Words of titles and sentences, which no utility has in its name.
NOT_IN_NAMES = _words(
    """adjustment advice agreement an any application approved area attention attn billing by charge
    charges clause commercial commission conditions consultants consulting contents cost credit customer
    customers dear delivery director each effective efficiency engineering factor firm for from index
    industrial interruptible issued issuing large manager medium meter metering name net outdoor owned
    page president primary program purchased rate rates recovery regulations renewable residential rider
    riders rules schedule schedules secondary security sheet small standby street such supplier supply
    surcharge tariff tariffs terms territory that this to total use vehicle with"""
)

# Words that do not tell one utility from another.
IN_MANY_NAMES = _words(
    """a and association authority board city co company cooperative corporation department distribution
    district division electric energy gas general inc light lighting llc municipal natural of power
    public service services sewer standard system the transmission utilities utility water"""
)

# Real words that are a slip or two away from a word of the header, and must not be mended.
SOUND_WORDS = _words(
    """affective cancel canceled cancelled cancer contained continue continues defective devised
    effectively elective issue issuer issues originally originals originate reflective replace replaced
    revise revises revisions revived scheduled schedules sheep sheer sheets sleet supersede superseded
    sweet"""
)

# Words that a title leaves in lower case.
MINOR_WORDS = _words(
    """a an and at by cont'd for from in kV kVA kW kWh of on or per than the to under with"""
)
