import io
import re
import shutil
from base64 import b64decode
from decimal import Decimal
from html.parser import HTMLParser
from pathlib import Path

import docx
import openpyxl
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageChops
from pypdf import PdfReader, PdfWriter, Transformation
from pypdf.generic import RectangleObject

import tariffbook
from tariffbook import Unanswerable, WrongCall
from tariffbook.model.changes import pair_components
from tariffbook.model.component import Choice
from tariffbook.reports.papers.prose import outward
from tests.invented import price

BOOK, SOUND, FAULTY = sorted((Path(__file__).parents[2] / "fixtures").glob("juniper-flats-*.pdf"))
MARKUP = '=1+1 <img src="x"> <b>&amp; [name] {{ 7*7 }}'
TEXT = """Mesa Verde Power District

HOME SERVICE - SCHEDULE H

AVAILABILITY
Open to homes <b>&amp; barns <img src=x> of ≤ 25 kW, marked 家.

MONTHLY RATE
Customer Charge: $20.00 per month
Energy Charge: $0.1000 per kWh

Effective: January 1, 2024
"""


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("reports") / "store.db"
    tariffbook.open(path).ingest(BOOK, SOUND, FAULTY)
    return path


@pytest.fixture
def book(stored, tmp_path):
    return tariffbook.open(shutil.copy(stored, tmp_path / "store.db"))


@pytest.fixture
def empty(tmp_path):
    return tariffbook.open(tmp_path / "empty.db")


class Html(HTMLParser):
    def __init__(self, report):
        super().__init__()
        self.tags, self.words = [], []
        self.feed(report.data.decode())
        self.text = " ".join(" ".join(self.words).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.words.append(data)


def decide(book, **verdicts):
    findings = {one.rule.replace("-", "_"): one for one in book.audit(filing=FAULTY.name).findings}
    for rule, verdict in verdicts.items():
        book.review(findings[rule], verdict, note=MARKUP, who="analyst")


def texts(report):
    return [
        " ".join(page.get_textpage().get_text_range().split()) for page in pdfium.PdfDocument(report.data)
    ]


def rows(report, sheet):
    head, *body = openpyxl.load_workbook(io.BytesIO(report.data))[sheet].values
    return [dict(zip(head, row, strict=True)) for row in body]


def picture(data, index, **options):
    return pdfium.PdfDocument(data)[index].render(**options).to_pil().convert("RGB")


def turned(source, rotation, target):
    """The same pages to the eye, less a margin, but stored sideways and away from the origin."""
    writer = PdfWriter(clone_from=source)
    for page in writer.pages:
        move = Transformation().rotate(rotation).translate(900, 1000)
        page.add_transformation(move)
        for name, corners in (("mediabox", (0, 0, 612, 792)), ("cropbox", (20, 10, 600, 780))):
            xs, ys = zip(move.apply_on(corners[:2]), move.apply_on(corners[2:]), strict=True)
            setattr(page, name, RectangleObject((min(xs), min(ys), max(xs), max(ys))))
        page.rotation = rotation
    writer.write(target)
    return target


def test_the_audit_page_has_rates_bills_and_crops_and_loads_nothing(book):
    report = book.report("audit", filing=FAULTY.name)
    page = Html(report)
    assert report.name == "juniper-flats-2025-filing-audit.html"
    assert "The audit found 4 errors." in page.text
    assert re.search(r"Member Charge 4.0 month \$27.00 \[2\] p. 2 \$29.50 \[1\] p. 2 \+9.26%", page.text)
    # 27.00 + 800 × 0.1045 + 200 × 0.1210, and 29.50 + 800 × 0.1148 + 200 × 0.1305.
    assert "1,000 kWh $134.80 $147.44 +$12.64 +9.38%" in page.text
    assert "A price is in question: see finding 1." in page.text
    assert "Not checked (sheet 8.0)" in page.text
    assert not re.search(r" \(?--[a-z]", page.text)
    crops = [attributes["src"] for tag, attributes in page.tags if tag == "img"]
    assert len(crops) == 8
    assert all(Image.open(io.BytesIO(b64decode(one.partition(",")[2]))).width > 700 for one in crops)
    assert all(a.get("href", "#").startswith("#") and tag not in ("script", "link") for tag, a in page.tags)


def test_files_that_are_not_ingested_get_the_same_bills_and_nothing_is_stored(book, empty, tmp_path):
    def bills(report):
        own = [row for row in rows(report, "Typical bills") if row["Schedule"] == "RS"]
        return [(row["Usage"], row["Present"], row["Proposed"]) for row in own]

    alone = empty.report("workbook", FAULTY, kwh=[800])
    assert bills(alone) == bills(book.report("workbook", filing=FAULTY.name, kwh=[800]))
    assert bills(alone) == [("800 kWh", 110.6, 121.34)]
    unknown = next(row for row in rows(alone, "Typical bills") if row["Schedule"] == "YL")
    assert (unknown["Usage"], unknown["Present"]) == ("Not computed", None)
    assert "No earlier prices are known for sheet 8.0" in unknown["Notes"]
    assert not (tmp_path / "empty.db").exists()


def test_typical_bills_agree_with_diff(book):
    reported = rows(book.report("workbook", filing=FAULTY.name), "Typical bills")
    for schedule in ("RS", "HT", "SB", "LB"):
        bills = book.diff(schedule=schedule, start="2025-06-30", end="2025-07-01").bills
        own = [row for row in reported if row["Schedule"] == schedule]
        assert len(own) == 3
        assert [(Decimal(str(r["Present"])), Decimal(str(r["Proposed"]))) for r in own] == [
            (bill.old, bill.new) for bill in bills
        ]


def test_a_reviewers_words_stay_text_in_every_report(book):
    decide(book, redline_mismatch="accepted", missing_copy="dismissed")
    page = Html(book.report("audit", filing=FAULTY.name))
    assert page.text.count(MARKUP) == 2
    assert ("img", {"src": "x"}) not in page.tags
    assert "found 3 errors. Review dismissed 1 finding." in page.text
    findings = openpyxl.load_workbook(io.BytesIO(book.report("workbook", filing=FAULTY.name).data))[
        "Findings"
    ]
    assert [cell.data_type for row in findings for cell in row if cell.value == MARKUP] == ["s", "s"]
    letter = docx.Document(io.BytesIO(book.report("letter", filing=FAULTY.name).data))
    runs = [run for paragraph in letter.paragraphs for run in paragraph.runs]
    assert [run.font.highlight_color for run in runs if run.text == MARKUP] == [None]


def test_the_letter_lists_accepted_findings_only(book):
    with pytest.raises(Unanswerable, match="accepted findings, and this filing has none"):
        book.report("letter", filing=FAULTY.name)
    decide(book, redline_mismatch="accepted", cover_mismatch="accepted", missing_copy="dismissed")
    report = book.report("letter", filing=FAULTY.name)
    letter = docx.Document(io.BytesIO(report.data))
    items = [one.text for one in letter.paragraphs if one.style.name == "List Number"]
    assert [item.partition(",")[0] for item in items] == ["Sheet 4.0", "Sheet 6.0"]
    assert "Docket 25-0312-EL" in " ".join(one.text for one in letter.paragraphs)
    assert len(letter.inline_shapes) == 4
    assert report.warnings == ("The letter leaves out 1 finding not yet reviewed.",)


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_an_annotation_frames_the_amount_on_turned_and_cropped_pages(empty, tmp_path, rotation):
    data = empty.report("annotated", turned(FAULTY, rotation, tmp_path / "turned.pdf")).data
    square = next(a for a in PdfReader(io.BytesIO(data)).pages[1].annotations if a["/Subtype"] == "/Square")
    assert "$0.1148 per kWh in the clean copy" in square["/Contents"]
    words = pdfium.PdfDocument(data)[1].get_textpage().get_text_bounded(*map(float, square["/Rect"]))
    assert words.strip() == "11.48"
    upright = empty.report("annotated", turned(FAULTY, 0, tmp_path / "upright.pdf")).data
    marks = [
        ImageChops.difference(picture(one, 1), picture(one, 1, draw_annots=False)) for one in (data, upright)
    ]
    assert marks[0].getbbox() == pytest.approx(marks[1].getbbox(), abs=1.5)


def test_the_annotated_filing_keeps_its_pages_and_leaves_out_what_is_dismissed(book):
    decide(book, missing_copy="dismissed")
    report = book.report("annotated", filing=FAULTY.name)
    pages, own = PdfReader(io.BytesIO(report.data)).pages, PdfReader(FAULTY).pages
    assert [page.extract_text() for page in pages[:-1]] == [page.extract_text() for page in own]
    assert [number for number, page in enumerate(pages, 1) if page.annotations] == [1, 2, 4, 7, 10]
    assert "Left out: 1 finding dismissed" in texts(report)[-1]


def test_a_locked_pdf_and_a_text_file_make_one_annotated_filing(empty, tmp_path):
    writer = PdfWriter(clone_from=FAULTY)
    writer.encrypt("", "owner")
    writer.write(tmp_path / "locked.pdf")
    (tmp_path / "home.txt").write_text(TEXT, encoding="utf-8")
    report = empty.report("annotated", tmp_path / "locked.pdf", tmp_path / "home.txt")
    assert "11.48" in texts(report)[1]
    assert PdfReader(io.BytesIO(report.data)).pages[1].annotations
    assert report.warnings == ("home.txt is text, so it has no pages here.",)
    with pytest.raises(Unanswerable, match="no pages to annotate"):
        empty.report("annotated", tmp_path / "home.txt")


def test_the_exhibit_takes_each_sheet_from_the_filing_then_in_force(book):
    report = book.report("exhibit", on="2024-01-01")
    cover, _, *pages = texts(report)
    assert "Gaps • None is known." in cover
    sources = [re.search(r"Sheet ([\d.]+), .* juniper-flats-(\d+)", page).groups() for page in pages]
    assert sources == [
        (one.sheet.number, one.sheet.source.file.split("-")[2]) for one in book.sheets(on="2024-01-01")
    ]
    assert "$27.00" in pages[0]
    reader = PdfReader(io.BytesIO(report.data))
    marks = {one.title: reader.get_destination_page_number(one) for one in reader.outline if "/Title" in one}
    assert marks["Schedule RS: RESIDENTIAL SERVICE"] == 2
    assert "$27.00" in texts(book.report("exhibit", on="2026-01-01", known_on="2025-01-01"))[2]
    with pytest.raises(Unanswerable, match="in force on 2019-01-01"):
        book.report("exhibit", on="2019-01-01")


def test_the_exhibit_states_implied_revisions_and_gaps(empty):
    empty.ingest(FAULTY)
    report = empty.report("exhibit", on="2024-01-01")
    cover, _, rebuilt, redline, *_ = texts(report)
    assert "Sheet 8.0: the earliest copy on file took effect on 2025-07-01, and replaces an earlier" in cover
    assert "Implied (4 sheets)" in cover
    assert "NOT A FILED PAGE" in rebuilt and "$27.00" in rebuilt and "29.50" not in rebuilt
    assert "NOT IN FORCE AS PRINTED" in redline
    assert "gap" in report.warnings[0]


def test_the_exhibit_names_a_suspended_revision(book):
    book.ingest(FAULTY, status="suspended", again=True)
    cover, *pages = texts(book.report("exhibit", on="2025-08-01"))
    assert "Sheet 4.0, dated 2025-07-01 (juniper-flats-2025-filing.pdf p. 2), is suspended." in cover
    assert "$29.50" not in " ".join(pages)


def test_the_exhibit_sets_text_afresh_and_loses_no_character(empty, tmp_path):
    (tmp_path / "home.txt").write_text(TEXT.replace("<b>", "<font x").replace("<img src=x>", ""), "utf-8")
    empty.ingest(tmp_path / "home.txt", utility="<b>Mesa</i> & Co")
    cover, _, page = texts(empty.report("exhibit", on="2024-06-01"))
    assert cover.startswith("<b>Mesa</i> & Co") and "Text only (1 sheet)" in cover
    assert all(words in page for words in ("<font x", "≤ 25 kW", "[U+5BB6]", "$20.00 per month"))


@pytest.mark.parametrize("rotation", [90, 180, 270])
def test_the_exhibits_strip_lies_below_a_turned_page_and_covers_nothing(empty, tmp_path, rotation):
    source = turned(BOOK, rotation, tmp_path / "turned.pdf")
    empty.ingest(source)
    filed, shown = picture(source.read_bytes(), 0), picture(empty.report("exhibit", on="2022-01-01").data, 2)
    assert shown.size == (filed.width, filed.height + 28)
    assert ImageChops.difference(filed, shown.crop((0, 0, *filed.size))).getbbox() is None
    assert shown.crop((0, filed.height, *shown.size)).convert("L").getextrema()[0] < 128


def test_a_report_never_replaces_its_input_or_anything_unasked(run, book, tmp_path):
    own, filed = (shutil.copy(one, tmp_path) for one in (FAULTY, BOOK))
    assert "own files" in run("report", "annotated", own, "-o", own, "--overwrite").stderr
    assert "on file" in run("report", "exhibit", "--on", "2024-01-01", "-o", filed, "--overwrite").stderr
    assert [Path(one).read_bytes() for one in (own, filed)] == [FAULTY.read_bytes(), BOOK.read_bytes()]
    written = Path(run("report", "workbook", own, "-o", tmp_path, "--json").json["output"])
    written.write_text("edited")
    assert run("report", "workbook", own, "-o", tmp_path).exit_code == 2
    assert written.read_text() == "edited"
    assert run("report", "workbook", own, "-o", tmp_path, "--overwrite").exit_code == 0
    assert openpyxl.load_workbook(written).sheetnames[:2] == ["Findings", "Rate changes"]


@pytest.mark.parametrize(
    ("kind", "options", "says"),
    [
        ("memo", {}, "no kind of report"),
        ("audit", {}, "of one filing"),
        ("audit", {"on": "2024-01-01"}, "for an exhibit"),
        ("audit", {"kwh": ["-5"]}, "not negative"),
        ("audit", {"output": "report.pdf"}, "is a .html file"),
        ("exhibit", {}, "Give --on"),
        ("letter", {"kw": 5}, "typical bills"),
    ],
)
def test_wrong_calls_say_what_to_do(book, kind, options, says):
    with pytest.raises(WrongCall, match=says):
        book.report(kind, **options)


def test_advice_on_commands_is_dropped_but_quoted_words_are_not():
    assert outward("No --set contract-demand was given. Give --kw N.") == "No contract demand was given."
    quoting = "It says “Due. See --note (--a).” in the redline."
    assert outward(f"{quoting} Settle it with `tariffbook correct`.") == quoting


def test_typical_customers_are_large_enough_for_the_schedule(empty, tmp_path):
    for year, amount in ((2024, "9.00"), (2025, "10.00")):
        demand = (
            f"Demand Charge: ${amount} per kW\n\nBILLING DEMAND\n"
            "The billing demand shall not be less than 1,000 kW.\n\nEffective"
        )
        text = TEXT.replace("\nEffective", demand).replace("2024", str(year)).replace("≤ 25 kW", "any size")
        (tmp_path / f"{year}.txt").write_text(text, encoding="utf-8")
    empty.ingest(tmp_path / "2024.txt", utility="Mesa")
    first = rows(empty.report("workbook", tmp_path / "2025.txt", utility="Mesa"), "Typical bills")[0]
    assert (first["Usage"], first["Change"]) == ("360,000 kWh, 1,000 kW", 1000)


def test_a_row_typed_with_another_dash_is_the_same_charge():
    old, new = (
        [price(amount, "day", choices=(Choice("fixture", name),))]
        for amount, name in (("0.30", "4,000 - 9,000 lumens"), ("0.33", "4,000–9,000 Lumens"))
    )
    assert [change.percent for change in pair_components(old, new)] == [Decimal("10.00")]
