import pytest

from tariffbook.web.api import shapes

QUESTIONS = [
    ("filings", {}, shapes.Filings),
    ("schedules", {}, shapes.Schedules),
    ("sheets", {"on": "2024-01-01"}, shapes.Sheets),
    ("history", {"schedule": "RS"}, shapes.History),
    ("rates", {"schedule": "RS", "on": "2024-01-01"}, shapes.Rates),
    ("diff", {"schedule": "RS", "from": "2022-01-01", "to": "2025-08-01", "kwh": "700"}, shapes.Diff),
    ("audit", {}, shapes.Audit),
]


def flags(given):
    return [word for name, value in given.items() for word in (f"--{name}", value)]


def agree(response, result, shape):
    assert response.json() == result.json
    shape.model_validate(result.json)


@pytest.mark.parametrize(("command", "given", "shape"), QUESTIONS)
def test_a_question_gets_the_command_s_answer_in_the_described_shape(visit, run, command, given, shape):
    agree(visit().get(f"/api/{command}", params=given), run(command, *flags(given), "--json"), shape)


def test_so_do_bills_searches_and_files(visit, run, faulty, tmp_path):
    client = visit()
    bill = {"schedule": "RS", "from": "2025-06-15", "to": "2025-07-15", "kwh": "900.5"}
    agree(client.post("/api/bill", json=bill), run("bill", *flags(bill), "--json"), shapes.Bill)
    agree(
        client.get("/api/bill/needs", params=bill),
        run("bill", *flags(bill), "--needs", "--json"),
        shapes.Needs,
    )
    agree(client.get("/api/search?text=demand"), run("search", "demand", "--json"), shapes.Matches)
    agree(
        client.get("/api/editables?schedule=RS"),
        run("correct", "show", "--schedule", "RS", "--json"),
        shapes.Editables,
    )
    (bills := tmp_path / "bills.csv").write_text(
        "account,schedule,from,to,billed,kwh,PCA\nA,RS,2025-08-01,2025-09-01,9,1,0\n"
    )
    (meter := tmp_path / "meter.csv").write_text("start,kWh\n2025-08-01 00:00,1\n2025-08-01 01:00,2\n")
    for command, field, path, shape in (
        ("extract", "file", faulty, shapes.Extract),
        ("audit", "files", faulty, shapes.Audit),
        ("rebill", "file", bills, shapes.Rebill),
        ("usage", "file", meter, shapes.Usage),
    ):
        response = client.post(f"/api/{command}", files={field: (path.name, path.read_bytes())})
        agree(response, run(command, path, "--json"), shape)


def test_changes_are_recorded_and_a_stale_one_is_refused(visit, run, faulty):
    client = visit("before")
    added = client.post("/api/ingest", files={"files": (faulty.name, faulty.read_bytes())}).json()
    assert [(one.files, one.outcome) for one in shapes.Ingested(**added).filings] == [
        ([faulty.name], "added")
    ]
    finding = client.get("/api/audit").json()["findings"][0]["id"]
    decided = client.post("/api/review", json={"finding": finding, "verdict": "dismissed"}).json()
    assert shapes.Finding(**decided).verdict == "dismissed"
    price = client.get("/api/editables?schedule=RS").json()["items"][1]
    body = {"ref": price["ref"], "expect": price["version"], "changes": {"amount": "30"}, "why": "Errata."}
    assert shapes.Corrected(**client.post("/api/correct", json=body).json()).correction.why == "Errata."
    assert client.post("/api/correct", json=body).status_code == 409
    agree(client.get("/api/corrections"), run("correct", "list", "--json"), shapes.Corrections)


def test_errors_are_json_and_a_misspelt_key_is_one(visit):
    client = visit()
    response = client.post("/api/bill", json={"schedule": "RS", "month": "2025-08", "kwh": 1, "factor": {}})
    assert (response.status_code, response.json()["error"][:7]) == (400, "factor:")
    response = client.get("/api/rates?schedule=RS&on=1999-01-01")
    assert response.status_code == 404 and "first known revision" in response.json()["error"]


def test_openapi_describes_every_answer(visit):
    paths = visit(None).get("/api/openapi.json").json()["paths"]
    assert all(path.startswith("/api/") for path in paths)
    answers = [operation["responses"]["200"] for methods in paths.values() for operation in methods.values()]
    assert len(answers) > len(QUESTIONS) and all(
        "$ref" in one["content"]["application/json"]["schema"] for one in answers
    )
