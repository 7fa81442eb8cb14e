import pytest

from tariffbook.ingest import read_document
from tariffbook.model.page import Style
from tests.ingest.drawn import pdf, read, shown, write

BLACK_REDLINE = "Meter fee is $<s:4.10><u:4.35> a month."


@pytest.mark.parametrize("rectangles", [False, True])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("s", "u"),
        ("sr", "ur"),
        ("sr", "dl"),
        ("s", "d"),
        ("sr", "h"),
        ("sr", "l"),
        ("s", "b"),
        ("S", "U"),
        ("S", "H"),
    ],
)
def test_each_style_of_redline_reads_to_the_digit(old, new, rectangles):
    text = (
        f"<u:Monthly Rate>\nEnergy\t$1.<{old}:50><{new}:65> per kWh\nBills are <{new}:always >due on receipt."
    )
    (page,) = read(lambda canvas: write(canvas, text, rectangles=rectangles))
    heading, price, prose = shown(page).split("\n")
    assert (heading, price) == ("Monthly Rate", "Energy\t$1.[-50-]{+65+} per kWh")
    assert ("{+always" in prose) == (new != "b")
    assert page.lines[0].has_style(Style.UNDERLINED)


@pytest.mark.parametrize(
    ("drawn", "wanted"),
    [
        ("Fee of [$4.10] <u:$4.35> applies.", "Fee of [-[$4.10]-] {+$4.35+} applies."),
        ("Fee of [$4.10] <b:$4.35> applies.", "Fee of [-[$4.10]-] {+$4.35+} applies."),
        (
            "Due in [ten] SIX days of [mailing] RECEIPT.",
            "Due in [-[ten]-] {+SIX+} days of [-[mailing]-] {+RECEIPT+}.",
        ),
        (
            "Due [within ten\ndays] <u:at once> by mail.",
            "Due [-[within ten-]\n[-days]-] {+at once+} by mail.",
        ),
        ("Fee of <s:$4.10> $4.35 applies.", "Fee of [-$4.10-] {+$4.35+} applies."),
        ("Paid<sr: in cash>, or by <ur:card or >check.", "Paid[- in cash-], or by {+card or +}check."),
        ("Meters are read <ur:every second month> by us.", "Meters are read {+every second month+} by us."),
        ("<sg:Moved words.> Kept. <dg:Moved words.>", "[-Moved words.-] Kept. {+Moved words.+}"),
        ("Pay <sr:soon >by card <g:or check>.", "Pay [-soon -]by card {+or check+}."),
        ("<s:A> <u:B>\n<u:(c)>\t<u:METERS SET ON POLES>", "[-A-] {+B+}\n{+(c)\tMETERS SET ON POLES+}"),
        ("<u:Monthly ><sur:Rate><ur:Charges>", "Monthly [-Rate-]{+Charges+}"),
    ],
)
def test_other_ways_of_marking(drawn, wanted):
    assert shown(*read(drawn)) == wanted


CLEAN = [
    "<u:AVAILABILITY>\nOpen to farms.",
    "<u:Late Payment:> Two percent is added.",
    "Supply\t<u:$0.0410>\nTotal\t<d:$0.0975>",
    "<r:Rates for Irrigation>\nOpen to farms.",
    "<ul:Rates for Irrigation>\nOpen to farms.",
    "See <ul:www.example.org/rates> for more.",
    "Signed: ______________",
    "Factor = [(A + B) / C] <b:where> A is cost.\nSheet 9 [Reserved for future use]",
    "Demand [1] <b:Summer>\nEnergy [2] <b:Summer>",
    "Fuel credit\t[0.0041]\t0.0012",
]


@pytest.mark.parametrize("text", [*CLEAN, "Power is <u:not> for resale.", "Call <h:before> digging."])
def test_a_clean_page_has_no_changes(text):
    assert not read(text)[0].changed


@pytest.mark.parametrize("text", [*CLEAN, "Power is <u:not> for resale."])
def test_a_clean_page_stays_clean_before_a_redline(text):
    assert [page.changed for page in read(text, BLACK_REDLINE)] == [False, True]


def test_headings_and_totals_on_a_black_redline_are_kept():
    (page,) = read(
        f"<u:Charges>\n{BLACK_REDLINE}\nSupply\t<u:$0.0410>\n<u:Late Payment:> Two percent is added."
    )
    assert [line.changed for line in page.lines] == [False, True, False, False]


def test_a_new_section_takes_its_heading_with_it():
    (page,) = read(f"{BLACK_REDLINE}\n<u:Deposits>\n<u:A deposit may be asked of any new member.>")
    assert page.rejected().text == "Meter fee is $4.10 a month."


def test_an_insert_only_page_is_proven_by_its_neighbours_however_it_is_asked_for():
    addition = "Service is metered. <u:A second meter may be set on request.>"
    data = pdf(BLACK_REDLINE, "Nothing changes here.", addition)
    whole = read_document("a.pdf", data).pages[2]
    assert whole.rejected().text == "Service is metered."
    assert read_document("a.pdf", data, pages=[3]).pages == (whole,)
    assert not read(addition)[0].changed


def test_a_legend_makes_brackets_deletions():
    sheet = "Bills are sent [by post] each month."
    letter, marked = read("Text in brackets is to be deleted.", sheet)
    assert (letter.changed, shown(marked)) == (False, "Bills are sent [-[by post]-] each month.")
    assert not read(sheet)[0].changed


def test_form_rules_shading_and_specks_are_not_marks():
    def draw(canvas):
        canvas.setFillColorRGB(1, 1, 0)
        canvas.rect(66, 684, 200, 14, stroke=0, fill=1)
        write(canvas, "Advice 4471\nBoxed words\nShaded cell\nSpecked word\nFee $<sr:1><h:2>")
        canvas.line(50, 723, 190, 723)
        canvas.rect(72, 500, canvas.stringWidth("Boxed words", "Helvetica", 10), 207)
        canvas.setFillColorRGB(0, 0, 1)
        canvas.rect(86, 670, 2.2, 1.4, stroke=0, fill=1)

    (page,) = read(draw)
    assert [line.changed for line in page.lines] == [False, False, False, False, True]
    assert len(page.rules) >= 5
