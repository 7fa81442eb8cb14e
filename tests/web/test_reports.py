import pytest


def downloaded(client, page):
    response = client.get(f"{page.url.path}/file")
    assert response.headers["content-disposition"].startswith("attachment")
    return response.content


@pytest.mark.parametrize("mode", ["audit", "add"])
def test_a_filing_s_reports_download_and_the_letter_waits_for_a_decision(visit, faulty, mode):
    client = visit("before")
    path = client.upload(faulty, mode=mode).url.path
    assert "Accept one first" in client.page(f"{path}/reports").words
    client.submit(f"{path}/findings/{client.book.audit(faulty).findings[0].id}", {"verdict": "accepted"})
    assert "1 accepted finding" in client.page(f"{path}/reports").words
    for kind, held in (
        ("audit", b"0.1184"),
        ("annotated", b"%PDF"),
        ("workbook", b"xl/"),
        ("letter", b"word/"),
    ):
        assert held in downloaded(client, client.submit(f"{path}/reports", {"kind": kind}))


def test_the_exhibit_downloads(visit):
    client = visit()
    page = client.submit("/exhibit", {"utility": "Juniper", "on": "2024-01-01"})
    assert downloaded(client, page).startswith(b"%PDF")
