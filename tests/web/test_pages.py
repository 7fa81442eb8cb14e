import io
import re
import threading
from urllib.parse import urlsplit

import openpyxl
import pytest
from PIL import Image

from tariffbook.web import desk

BILL = {"schedule": "RS", "start": "2025-08-01", "end": "2025-09-01", "compute": "1"}


def test_every_link_leads_somewhere(visit):
    client = visit()
    waiting, kinds = ["/", "/search?q=energy"], set()
    while waiting:
        address = waiting.pop()
        parts = urlsplit(address)
        kind = re.sub(r"[0-9a-f]{12,}|\d+\.png", "", parts.path), *re.findall(r"(\w+)=", parts.query)
        if kind not in kinds:
            kinds.add(kind)
            page = client.page(address)
            waiting += page.addresses if "html" in page.headers["content-type"] else []
    assert {"/schedule/trend", "/schedule/compare", "/correct", "/rebill", "/documents//pages/"} <= {
        k[0] for k in kinds
    }


def test_an_empty_store_says_how_to_begin_and_is_not_created(visit, tmp_path):
    client = visit(None)
    assert "The history is empty" in client.page("/").words
    for address in ("/schedules", "/review", "/bill", "/rebill", "/search?q=x"):
        assert "Nothing is on file yet" in client.page(address).words
    assert not list(tmp_path.iterdir())


def test_audit_only_shows_pages_and_stores_nothing_until_asked(visit, faulty):
    client = visit("before")
    page = client.upload(faulty, mode="audit")
    assert "4 errors" in page.words and "Not in the history" in page.words
    pictures = [link for link in page.addresses if link.endswith(".png")]
    assert [Image.open(io.BytesIO(client.get(link).content)).size for link in pictures] == [(1530, 1980)] * 2
    assert len(client.book.filings()) == 2
    for _ in range(2):
        assert "was added to the history" in client.submit(f"{page.url.path}/add").words
    assert len(client.book.filings()) == 3


def test_several_files_are_one_filing_and_text_is_quoted(visit, text_filing):
    client = visit(None)
    redline = text_filing("Energy Charge: <del>9.1</del> <ins>9.7</ins> cents per kWh")
    page = client.upload(("clean.txt", text_filing()), ("redline.txt", redline), mode="add")
    assert [len(record.documents) for record in client.book.filings()] == [2]
    assert "Copies disagree" in page.words and '<svg class="page"' not in page.text
    assert "<mark>9.5</mark>" in page.text and re.search("<del>9.1 ?</del>", page.text)


def test_long_work_shows_its_progress(visit, faulty, monkeypatch):
    client, begun, release = visit("before"), threading.Event(), threading.Event()
    audit = client.book.audit

    def slowly(*paths, progress, **facts):
        progress("Reading", 3, 10)
        begun.set()
        release.wait()
        return audit(*paths, **facts)

    monkeypatch.setattr(client.book, "audit", slowly)
    monkeypatch.setattr("tariffbook.web.audits.PATIENCE_SECONDS", 0)
    waiting = client.post("/filings", files={"files": (faulty.name, faulty.read_bytes())})
    begun.wait()
    progress = client.get("/jobs/" + re.search(r'data-job="(\w+)"', waiting.text)[1]).json()
    release.set()
    assert progress == {"finished": False, "task": "Reading", "done": 3, "total": 10}
    assert "4 errors" in client.settled(waiting, 200).words


def test_the_list_counts_open_findings_and_follows_the_store(visit, faulty):
    client = visit()

    def listed():
        while "Checking" in (words := client.page("/").words):
            pass
        return words

    assert "4 errors" in listed()
    finding = client.book.audit(faulty).findings[0]
    client.book.review(finding.id, "dismissed")
    assert "3 errors 1 dismissed" in listed()
    client.book.correct("25-0312-EL", {"filed": "2025-08-01"}, why="It came late.")
    assert "3 errors" not in listed()


def test_no_findings_says_what_was_checked(visit):
    client = visit()
    words = client.page(f"/filings/{client.book.audit(filing='23-0147-EL').filings[0].id}").words
    assert "No findings" in words and "The redline, accepted, reads as the clean copy 3 0 0" in words
    assert "No present/proposed table" in words


def test_the_timeline_shows_implied_and_suspended_stretches(visit, faulty):
    client = visit(None)
    client.upload(faulty, mode="add")
    page = client.page("/schedule", schedule="RS", on="2024-01-01")
    assert 'class="bar implied"' in page.text and "$27.00" in page.words
    client.book.correct("25-0312-EL", {"status": "suspended"}, why="By order.")
    assert "Suspended, from 2025-07-01" in client.page("/schedule", schedule="RS").words
    assert "first known revision" in client.page("/schedule", schedule="RS", on="2001-01-01").words


def test_charts_and_comparisons_hold_the_figures(visit):
    client = visit()
    # 24.00 + 500 x 0.0985, 27.00 + 500 x 0.1045, and 29.50 + 500 x 0.1148
    words = client.page("/schedule/trend", schedule="RS", kwh="500").words
    assert all(f"{total} from" in words for total in ("$73.25", "$79.25", "$86.90", "$0.1305"))
    words = client.page("/schedule/compare", schedule="RS", start="2021-06-01", end="2025-08-01").words
    assert "$24.00 $29.50 month +22.92%" in words


def queued(client):
    page = client.page("/review").text
    forms = re.findall(r'name="ref" value="(.*?)"><input type="hidden" name="version" value="(.*?)"', page)
    return [{"ref": ref, "version": version, "why": "Seen on the page."} for ref, version in forms]


@pytest.fixture
def unsettled(visit, text_filing):
    """A flattened redline with no clean copy: one price is ambiguous, and two amounts are unread."""
    client = visit(None)
    fused = text_filing("Energy Charge: $0.09.50 per kWh\nMeter Charge: $3.1.0 per month")
    client.upload(("farm.txt", fused), mode="add")
    return client, queued(client)


def test_doubts_are_corrected_in_place_and_a_stale_edit_is_refused(unsettled):
    client, (ambiguous, energy, meter) = unsettled
    client.submit("/correct", energy | {"label": "Energy Charge", "amount": "0.095", "per": "kWh"})
    for stale in (ambiguous | {"amount": "2"}, meter | {"remove": "true"}):
        assert "was not saved" in client.submit("/correct", stale, status=409).words
    assert len(client.book.corrections()) == 1
    client.submit("/correct", queued(client)[0] | {"amount": "21.00"})
    assert "Nothing to settle" in client.submit("/correct", queued(client)[0] | {"remove": "true"}).words
    assert "Complete $116.00" in client.page("/bill", **BILL | {"schedule": "FS", "kwh:": "1,000"}).words
    assert "Undone" in client.submit("/corrections/3/undo", {"why": "Wrong line."}).words
    assert len(queued(client)) == 1


def test_a_faulty_correction_keeps_what_was_typed(unsettled):
    client, (_, energy, _) = unsettled
    page = client.submit("/correct", energy | {"label": "Energy", "amount": "nine", "per": "kWh"}, status=400)
    assert "not a number of dollars" in page.words and 'value="Seen on the page."' in page.text
    assert not client.book.corrections()


def test_the_bill_form_asks_only_what_the_schedule_needs(visit):
    client = visit()

    def asked(schedule):
        return set(re.findall(r'name="([\w-]+:[^"]*)"', client.page("/bill", schedule=schedule).text))

    assert asked("RS") == {"kwh:", "factor:PCA"}
    assert asked("HT") == {"kwh:on-peak", "kwh:off-peak", "factor:PCA"}
    assert {"kw:", "prior-kw:"} < asked("LB")


def test_a_bill_names_what_is_missing_and_downloads(visit):
    client = visit()
    page = client.submit("/bill", BILL | {"kwh:": "1,200"})
    assert "Incomplete $173.54" in page.words and "Fill in “PCA”" in page.words
    assert "Missing: Power Cost" in client.page(next(one for one in page.addresses if ".csv" in one)).text
    # 178.34 and 5% of it
    page = client.submit("/bill", BILL | {"kwh:": "1200", "factor:PCA": "0.004", "taxes": "Sales tax = 5%"})
    assert "Complete $187.26" in page.words
    assert "is not a number" in client.submit("/bill", BILL | {"kwh:": "1,2"}).words


def test_a_usage_file_is_billed(visit):
    client = visit()
    hours = "".join(f"2025-08-{day:02} {hour:02}:00,1\n" for day in range(1, 32) for hour in range(24))
    page = client.submit(
        "/bill", BILL | {"factor:PCA": "0"}, {"file": ("meter.csv", f"start,kWh\n{hours}".encode())}
    )
    # 29.50 + 744 x 0.1148
    assert "Complete $114.91" in page.words
    assert client.page(next(one for one in page.addresses if ".json" in one)).json()["total"] == "114.91"


def test_a_rebill_is_shown_and_its_download_keeps_text_as_text(visit):
    client = visit()
    rows = (
        "account,schedule,from,to,billed,kwh,PCA\n"
        "=1+1,RS,2025-08-01,2025-09-01,180.34,1200,0.004\n"
        "B,ZZ,2025-08-01,2025-09-01,1,1,0\n"
    )
    page = client.submit("/rebill", files={"file": ("bills.csv", rows.encode())})
    assert "$180.34 $178.34 +$2.00" in page.words and "Rows that could not be billed" in page.words
    cell = openpyxl.load_workbook(io.BytesIO(client.get(f"{page.url.path}/0").content))["Bills"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_errors_are_pages_that_say_what_to_do(visit):
    client = visit()
    document = f"/documents/{client.book.filings()[0].documents[0].sha256}"
    for address, status, remedy in (
        ("/nowhere/at-all", 404, "start again from Filings"),
        ("/filings/ffff", 404, "The Filings page lists them"),
        ("/uploads/ffff", 404, "Upload or prepare it again"),
        ("/schedule?schedule=QQQ", 404, "The Schedules page"),
        ("/?page=two", 400, "Correct that"),
        (f"{document}?page=99", 404, "Its pages run from 1 to"),
        (f"{document}?box=1,nan,3,4", 400, "Follow the link again"),
        ("/correct?ref=", 400, "reference"),
    ):
        assert remedy in client.page(address, status).words
    assert "Download or copy it again" in client.upload(("empty.pdf", b""), mode="add", status=422).words
    assert len(client.book.filings()) == 3


def test_a_failure_is_not_remembered(visit):
    at = visit(None).app.state.desk
    outcomes = iter([desk.Unanswerable("Busy."), None])

    def work(progress):
        if error := next(outcomes):
            raise error
        return "done"

    with pytest.raises(desk.Unanswerable):
        at.answer("key", "Work", work)
    assert at.answer("key", "Work", work) == at.answer("key", "Work", work) == "done"
