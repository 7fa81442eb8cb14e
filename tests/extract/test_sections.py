from tariffbook.extract.sections import split_sections
from tests.typeset import page


def test_headings_alone_and_run_in():
    lines = page("""
        Offered since the lines were built.
        AVAILABILITY
        To all members, within the
        TERRITORY
        2. Monthly Rate:
        Basic Charge:    $2.47 per day
        ENERGY CHARGE    9.84¢
        Minimum Bill: The Basic Charge.
        TERMS OF PAYMENT (Continued)
    """).lines
    sections = split_sections(lines)
    assert [section.heading for section in sections] == [
        "",
        "AVAILABILITY",
        "Monthly Rate",
        "Minimum Bill",
        "TERMS OF PAYMENT",
    ]
    assert tuple(line for section in sections for line in section.lines) == lines
