import re
from html.parser import HTMLParser

import pytest

from tariffbook.model.errors import WrongCall
from tariffbook.web import Access
from tariffbook.web.rendering import attachment, own_path

TOKEN = "a-token-for-the-tests"
MARKUP = "<img src=x onerror=alert(1)>"


def changing_addresses(client):
    described = [
        path for path, methods in client.get("/api/openapi.json").json()["paths"].items() if "post" in methods
    ]
    return [*described, "/filings", "/correct", "/corrections/1/undo", "/filings/1/findings/1", "/sign-in"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Origin": "http://localhost:9"},
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://["},
        {"Referer": "https://other.example/localhost"},
    ],
)
def test_a_cross_site_post_is_refused_and_changes_nothing(visit, faulty, headers):
    client = visit("before")
    files = {"files": (faulty.name, faulty.read_bytes())}
    for address in changing_addresses(client):
        assert client.post(address, data={"mode": "add"}, files=files, headers=headers).status_code == 403
    assert len(client.book.filings()) == 2


@pytest.mark.parametrize("headers", [{"Sec-Fetch-Site": "same-origin"}, {"Origin": "http://localhost"}])
def test_a_post_from_our_own_pages_passes(visit, headers):
    body = {"schedule": "RS", "month": "2024-01", "kwh": 1}
    assert visit().post("/api/bill", json=body, headers=headers).status_code == 200


def test_a_foreign_host_is_refused(visit):
    client = visit()
    for host in ("other.example", "localhost.other.example", "other.example@localhost", "192.0.2.1", ""):
        for address in ("/", "/api/filings", "/static/desk.css"):
            response = client.get(address, headers={"Host": host})
            assert (response.status_code, "Juniper" in response.text) == (400, False)
    for host in ("localhost:8642", "127.0.0.1", "[::1]:80"):
        assert client.get("/api/filings", headers={"Host": host}).status_code == 200


def test_a_missing_or_wrong_token_is_refused(visit):
    client = visit(access=Access.listening_on("0.0.0.0", token=TOKEN, names=["desk.example"]))
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Cookie": f"{Access(TOKEN).cookie[0]}=wrong"}):
        for address in ("/", "/api/filings", "/api/openapi.json", "/documents/0/file"):
            response = client.get(address, headers=headers)
            assert (response.status_code, "Juniper" in response.text) == (401, False)
    assert client.post("/filings").status_code == 401
    assert "not this server's token" in client.submit("/sign-in", {"token": "wröng"}, status=401).words
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    assert client.get("/api/filings", headers=bearer | {"Host": "desk.example"}).status_code == 200
    assert client.get("/api/filings", headers=bearer | {"Host": "other.example"}).status_code == 400


def test_signing_in_opens_the_pages_and_names_the_reviewer(visit):
    client = visit(access=Access(TOKEN))
    assert "Juniper" in client.submit("/sign-in", {"token": TOKEN, "name": "Rates desk é"}).words
    audit = client.book.audit(filing="25-0312-EL").filings[0]
    client.submit(f"/filings/{audit.id}/findings/{audit.findings[0].id}", {"verdict": "accepted"})
    assert client.book.reviews()[audit.findings[0].id].who == "Rates desk é"


def test_any_address_but_loopback_gets_a_token():
    assert [Access.listening_on(host).token for host in ("127.0.0.1", "::1", "localhost")] == [None] * 3
    assert all(Access.listening_on(host).token for host in ("0.0.0.0", "::", "", "desk.example"))
    assert Access.listening_on("127.0.0.1", names=["proxy.example"]).token
    with pytest.raises(WrongCall):
        Access.listening_on("0.0.0.0", token="short")


def test_an_upload_over_the_stated_limit_is_refused(visit):
    client = visit(None, Access(upload_bytes=1_000_000))
    assert "up to 1 MB" in client.page("/").words
    assert "limit of 1 MB" in client.upload(("big.txt", b"x" * 1_000_001), status=413).words
    opening = b'--b\r\nContent-Disposition: form-data; name="files"; filename="big.txt"\r\n\r\n'
    unmeasured = iter([opening, b"x" * 1_000_001, b"\r\n--b--\r\n"])
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    assert client.post("/filings", content=unmeasured, headers=headers).status_code == 413


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.attributes = []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.attributes += attrs


def test_markup_in_a_sheet_a_file_name_or_a_note_stays_text(visit, text_filing):
    client = visit(None)
    # A converter's own tags are dropped on reading, so the sheet spells its markup as a converter would.
    spelt = MARKUP.replace("<", "&lt;").replace(">", "&gt;")
    sheet = text_filing(f"Energy Charge {spelt}: 9.5 cents per kWh")
    client.upload(
        (f"{MARKUP}.txt", sheet), mode="add", utility=f'"{MARKUP}', docket=MARKUP, filed="2024-06-01"
    )
    audit = client.book.audit().filings[0]
    client.submit(
        f"/filings/{audit.id}/findings/{audit.findings[0].id}",
        {"verdict": "accepted", "note": f"</textarea>{MARKUP}"},
    )
    ref = client.book.editables(schedule="FS")[1]
    client.submit("/correct", {"ref": ref.ref, "version": ref.version, "amount": "22", "why": MARKUP})
    document = audit.filing.documents[0].sha256
    for address in (
        *(
            "/",
            "/schedules",
            "/corrections",
            f"/documents/{document}",
            f"/search?q={MARKUP}",
            "/search?q=energy",
        ),
        *(f"/filings/{audit.id}{tab}" for tab in ("", "/sheets")),
        *(f"/schedule{tab}?schedule=FS" for tab in ("", "/trend", "/compare")),
        *("/bill?schedule=FS&compute=1&kwh:=5", f"/correct?ref={ref.ref}"),
    ):
        page = client.page(address)
        assert "&lt;img src=x" in page.text, address
        assert "onerror" not in dict(Tags(page.text).attributes), address
    assert f"Energy Charge {MARKUP}" in client.page(f"/documents/{document}").words
    assert MARKUP in client.page("/schedule", 404, schedule=MARKUP).words


def test_a_file_name_reaches_neither_another_folder_nor_a_header(visit, text_filing):
    client = visit(None)
    client.upload(("../../up\\one.txt", text_filing()), mode="add")
    [(name, sha256)] = client.book.filings()[0].documents
    assert name == "one.txt"
    response = client.get(f"/documents/{sha256}/file")
    assert response.headers["content-disposition"].startswith('attachment; filename="one.txt"')
    assert re.fullmatch(
        r'attachment; filename="[\w. -]+"; filename\*=[\w\'%.-]+',
        attachment('a"\r\nX: é.txt')["Content-Disposition"],
    )


def test_a_form_returns_only_to_our_own_pages():
    assert own_path("/review?page=2") == "/review?page=2"
    assert {
        own_path(one) for one in ("//other.example", "/\\other.example", "javascript:1", "/\t/x", "")
    } == {"/"}


def test_pages_load_nothing_from_the_network(visit):
    client = visit()
    for address in ("/", "/api", "/schedule?schedule=RS"):
        page = client.page(address)
        assert page.headers["content-security-policy"].startswith("default-src 'none'")
        assert all(value[0] in "/#" for name, value in Tags(page.text).attributes if name in ("src", "href"))
    assert client.get("/docs").status_code == client.get("/redoc").status_code == 404
