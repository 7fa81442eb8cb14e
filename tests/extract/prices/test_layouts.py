"""Where the words that bear on an amount can stand."""

from dataclasses import replace

from tariffbook.extract.prices import read_prices
from tariffbook.model.page import Style
from tariffbook.model.sheet import Section
from tests.extract.prices.priced import brief, read, read_converted
from tests.typeset import line, sheet


def styled(text, part, style):
    typed = line(text)
    start = typed.text.rindex(part)
    styles = ("0" * start + style.letter() * len(part)).ljust(len(typed.text), "0")
    return read_prices(replace(sheet(text), sections=(Section("", (replace(typed, styles=styles),)),)))


def test_leaders_and_a_sign_on_the_first_row_only():
    priced = read("""
        MONTHLY RATE
            Basic Service Charge ................. $ 17.40
            Energy Charge, per kWh
                First 450 kWh ....................   0.06120
                All over 450 kWh .................   0.08830
    """)
    assert brief(priced) == ["17.40/month", "0.06120/kWh 0-450", "0.08830/kWh 450-"]
    assert [c.certainty for c in priced.components] == ["inferred", "read", "read"]
    assert priced.components[0].label == "Basic Service Charge"


def test_stacked_column_headings():
    assert brief(
        read("""
                                  Summer                  Winter
                            On-Peak   Off-Peak      On-Peak   Off-Peak
        Energy (¢/kWh)       19.12      8.11         14.03      7.02
    """)
    ) == [
        "0.1912/kWh summer on-peak",
        "0.0811/kWh summer off-peak",
        "0.1403/kWh winter on-peak",
        "0.0702/kWh winter off-peak",
    ]


def test_a_unit_wrapped_over_the_lines_of_a_heading():
    assert brief(
        read("""
                              Charge per
        Class                kilowatt-hour
        Farms                 ($0.0031)
    """)
    ) == ["-0.0031/kWh"]


def test_a_heading_with_its_own_unit_ends_the_table_above():
    assert brief(
        read("""
        Meter Size      Monthly Base Charge
        5/8"                  $14.25
        1"                    $31.60
        Volume Charge (per 1,000 gallons)
        0 - 4,000              $3.15
        4,001 and above        $5.20
    """)
    ) == ['14.25/month [5/8"]', '31.60/month [1"]', "3.15/kgal 0-4", "5.20/kgal 4-"]


def test_columns_of_quantities_are_not_money():
    priced = read("""
        Lamp          Lumens     kW Per Lamp     Monthly Charge
        Globe          4,200        0.062            $9.15
        Shoebox       11,000        0.140            13.70
    """)
    assert brief(priced) == ["9.15/month [Globe 4,200]", "13.70/month [Shoebox 11,000]"]
    assert {choice.axis for c in priced.components for choice in c.choices} == {"fixture"}
    assert not priced.unread


def test_a_list_of_sheets_holds_no_amounts():
    priced = read("""
        Title                          Sheet No.
        Returned Check Charge            6.024
        Energy Charge Rider              7.210
    """)
    assert (priced.components, priced.unread) == ((), ())


def test_amounts_before_their_labels_under_centred_headings():
    assert brief(
        read("""
        $ 420.00    Customer Charge
                    Demand Charge
                    Summer
        $   9.30    Per kW
                    Winter
        $   6.10    Per kW
                    Energy Charge
        $ 0.0415    Per kWh
    """)
    ) == ["420.00/month", "9.30/kW summer", "6.10/kW winter", "0.0415/kWh"]


def test_a_row_with_no_label_keeps_the_season_of_the_row_above():
    assert brief(
        read("""
        Energy Charge: (May through August):   5.1¢ per kWh for the first 14 kWh per day
                                               7.2¢ per kWh for the excess
    """)
    ) == ["0.051/kWh 0-14/day may through august", "0.072/kWh 14-/day may through august"]


def test_two_columns_of_text_are_read_one_after_the_other():
    assert brief(
        read("""
        TOWN                                  COUNTRY
        Customer Charge:                      Customer Charge:
          $21.00 per month                      $29.00 per month
        Energy Charge:                        Energy Charge:
          8.1¢ per kWh                          9.4¢ per kWh
    """)
    ) == ["21.00/month [TOWN]", "0.081/kWh [TOWN]", "29.00/month [COUNTRY]", "0.094/kWh [COUNTRY]"]


def test_a_table_runs_on_from_the_previous_sheet():
    first = read("""
        Energy Charge (cents per kWh)     Summer     Winter
           First 300 kWh                   9.10       8.10
    """)
    second = read(
        """
        (Continued)
           Next 200 kWh                    9.90       8.60
    """,
        first,
        continued=True,
    )
    assert brief(second) == ["0.0990/kWh 300-500 summer", "0.0860/kWh 300-500 winter"]


def test_margin_symbols_mark_amounts_and_stay_out_of_labels():
    priced = read("""
                                   Secondary       Primary
        Customer Charge             $31.00 (I)     $90.00
        Energy Charge per kWh       $0.0712        $0.0688       R/I
        (N)  Demand Charge per kW    $4.10          $3.90
    """)
    assert [c.symbol for c in priced.components] == ["I", None, "R", "I", "N", "N"]
    assert priced.components[-1].label == "Demand Charge per kW"


def test_a_footnote_digit_is_no_part_of_the_amount():
    assert brief(styled("Customer Charge    $12.503", "3", Style.RAISED)) == ["12.50/month"]


def test_a_doubtful_digit_makes_the_price_ambiguous():
    (price,) = styled("Energy Charge    $0.0817 per kWh", "8", Style.DOUBTFUL).components
    assert price.certainty == "ambiguous"


def test_prose_shares_its_words_among_its_amounts():
    assert brief(
        read(
            """
        Each bill shall be increased by a surcharge of 0.21¢ per kWh for the first 9,000 kWh used in the
        month and 0.04¢ per kWh for all kWh in excess of 9,000 kWh.
    """,
            title="Storm Rider",
        )
    ) == ["0.0021/kWh 0-9000", "0.0004/kWh 9000-"]


def test_a_limit_is_part_of_the_label():
    priced = read("""
        Returned Check Charge:
          Checks up to $75.00         $22.00
    """)
    assert brief(priced) == ["22.00/each fee"]
    assert priced.components[0].label.endswith("Checks up to $75.00")
    assert len(priced.unread) == 1


def test_converted_pairs_run_together():
    assert brief(
        read_converted("""
        Facilities Charge:
        Main Meter $1.12 per day Barn Meter $0.71 per day
        Energy Charge:
        First 700 kWh 9.41 cents per kWh Over 700 kWh 12.06 cents per kWh
    """)
    ) == ["1.12/day [Main Meter]", "0.71/day [Barn Meter]", "0.0941/kWh 0-700", "0.1206/kWh 700-"]


def test_converted_labels_then_values():
    assert brief(
        read_converted("""
        Customer Charge: On-Peak Energy Charge: Off-Peak Energy Charge:
        $0.88 per day 17.20 cents per kWh 6.45 cents per kWh
    """)
    ) == ["0.88/day", "0.1720/kWh on-peak", "0.0645/kWh off-peak"]


def test_converted_values_that_cannot_be_paired_are_unread():
    priced = read_converted("Trip Fee Meter Test Fee Transfer Fee $40 $65 $15")
    assert (priced.components, len(priced.unread)) == ((), 3)


def test_a_row_of_dashes_is_not_a_new_header():
    assert brief(
        read("""
        Charges per kWh         Secondary     Primary
        On-Peak                     -            -
        Fuel Charge             See Rider 4
        Off-Peak                 $0.0310      $0.0290
    """)
    ) == ["0.0310/kWh off-peak [Secondary]", "0.0290/kWh off-peak [Primary]"]


def test_a_column_headed_rate_does_not_cut_off_the_headings_above_it():
    assert brief(
        read("""
                           April through July          August through March
                           Rate      With Tax          Rate       With Tax
        Per kWh          $0.0510     $0.0541         $0.0420      $0.0445
    """)
    )[::2] == ["0.0510/kWh april through july", "0.0420/kWh august through march"]


def test_a_definition_of_hours_is_not_a_heading():
    assert brief(
        read("""
        Off-Peak Hours:   Every other hour of the week.
        Service Charge:   $3.10 per month
    """)
    ) == ["3.10/month"]
