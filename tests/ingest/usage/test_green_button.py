from datetime import datetime
from decimal import Decimal

import pytest

from tariffbook import UnreadableFile
from tariffbook.billing.intervals import summarise
from tariffbook.ingest.usage.intervals import read_intervals
from tariffbook.model.usage import FileFormat

JULY = 1719810000  # 2024-07-01 00:00 Central
CENTRAL = (
    "<entry><content><LocalTimeParameters><dstOffset>3600</dstOffset><dstStartRule>360E2000</dstStartRule>"
    "<tzOffset>-21600</tzOffset></LocalTimeParameters></content></entry>"
)


def entry(address, content, *related):
    links = "".join(f'<link rel="related" href="{link}"/>' for link in related)
    return f'<entry><link rel="self" href="{address}"/>{links}<content>{content}</content></entry>'


def channel(number, values, *, meter=1, uom=72, power=0, flow=1, seconds=3600):
    reading = f"/UsagePoint/{meter}/MeterReading/{number}"
    kind = f"<flowDirection>{flow}</flowDirection><uom>{uom}</uom>"
    kind += f"<powerOfTenMultiplier>{power}</powerOfTenMultiplier>"
    readings = "".join(
        f"<IntervalReading><timePeriod><duration>{seconds}</duration><start>{JULY + index * seconds}</start>"
        f"</timePeriod><value>{value}</value></IntervalReading>"
        for index, value in enumerate(values)
    )
    return (
        entry(f"{reading}/IntervalBlock/1", f"<IntervalBlock>{readings}</IntervalBlock>")
        + entry(reading, "<MeterReading/>", f"/ReadingType/{number}")
        + entry(f"/ReadingType/{number}", f"<ReadingType>{kind}</ReadingType>")
    )


@pytest.fixture
def read(tmp_path):
    def read(body, before="", **form):
        (tmp_path / "g.xml").write_text(f'{before}<feed xmlns="http://www.w3.org/2005/Atom">{body}</feed>')
        return summarise(read_intervals(tmp_path / "g.xml", FileFormat(**form)))

    return read


def test_each_channel_takes_its_own_multiplier_and_direction(read):
    summary = read(
        CENTRAL
        + channel(1, [1500001, 500000], power=-3)
        + channel(10, [0, 4], power=3, flow=19)
        + channel(2, [1, -3], power=3, flow=4)
        + channel(3, [900, 900], uom=73)
        + channel(4, [2000], seconds=86400)
    )
    assert (summary.intervals, summary.total, summary.exported) == (2, Decimal("2.000001"), 4)
    assert (summary.start, summary.clock) == (datetime(2024, 7, 1), "UTC-05:00")


def test_gas(read):
    summary = read(channel(1, [37000, 14500], uom=169, power=-3, seconds=30 * 86400))
    assert (summary.total, summary.unit, summary.peak) == (Decimal("51.5"), "therm", None)


def test_a_feed_that_states_its_unit_in_words(read):
    readings = "".join(
        f"<IntervalReading><timePeriod><start>{JULY + n * 1800}</start></timePeriod><value>0.25</value>"
        "</IntervalReading>"
        for n in range(4)
    )
    head = (
        "<interval><unitOfMeasure>kWH</unitOfMeasure><secondsPerInterval>1800</secondsPerInterval></interval>"
    )
    summary = read(f"<IntervalBlock>{head}{readings}</IntervalBlock>")
    assert (summary.total, summary.minutes, summary.clock) == (1, 30, "UTC")


def test_two_meters_are_not_added_together(read):
    points = "".join(entry(f"/UsagePoint/{meter}", "<UsagePoint/>") for meter in (7, 70))
    body = points + channel(1, [1000], meter=7) + channel(2, [5], meter=70, uom=169)
    with pytest.raises(UnreadableFile, match=r"7, 70.*--meter"):
        read(body)
    assert (read(body, meter="7").total, read(body, meter="70").unit) == (1, "therm")


@pytest.mark.parametrize(
    ("body", "before", "reason"),
    [
        ("&word;", '<!DOCTYPE feed [<!ENTITY word "text">]>', "entities"),
        ("<a>" * 100 + "</a>" * 100, "", "nested"),
        ("<entry>", "", "well-formed"),
        ("", "", "no Green Button readings"),
        (channel(1, ["much"]), "", "reading 1.*not a number"),
    ],
)
def test_refusals(read, body, before, reason):
    with pytest.raises(UnreadableFile, match=reason):
        read(body, before)
