from decimal import Decimal

import pytest

from tariffbook import FileFormat, UnreadableFile
from tests.store.filings import add, day, sheet


@pytest.fixture
def load(book, tmp_path):
    add(book, "book", sheet("4", 0, "2020-01-01"))

    def load(text, code=None, utility=None, **form):
        (tmp_path / "factors.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return book.import_factors(
            tmp_path / "factors.csv", code=code, utility=utility, file_format=FileFormat(**form)
        )

    return load


def listed(book):
    return [f"{one.code} {one.starts} {one.ends} {one.amount}/{one.per}" for one in book.factors()]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("code,month,amount|PCA,2024-01,0.0042|PCA,2024-02,-0.001", {}),
        ("Fuel factors||Billing Month;PCA (cents/kWh)|Jan-24;0,42|February 2024;(0,1)", {}),
        ("Clause,From,To,Rate,Unit|PCA,1/1/2024,1/31/2024,4.2,mills/kWh|PCA,2/1/2024,2/29/2024,-1,mills", {}),
        ("Year,Month,Factor|2024,Jan,0.42¢|2024,Feb,-0.1¢", {"code": "PCA"}),
        ("month,PCA|1/1/2024,$0.0042|2/1/2024,($0.001)", {}),
        ("month,PCA|2/2024,-.1|1/2024,.42", {"unit": "cents per kWh"}),
    ],
)
def test_the_usual_layouts_read_alike(book, load, text, options):
    load(text, **options)
    assert listed(book) == ["PCA 2024-01-01 2024-02-01 0.0042/kWh", "PCA 2024-02-01 2024-03-01 -0.001/kWh"]


def test_a_later_import_overrides_its_own_days_and_a_repeat_nothing(book, load):
    assert load("code,from,amount|PCA,2024-01-01,0.01|PCA,2024-07-01,0.02").added == 2
    assert load("code,from,amount|PCA,2024-01-01,0.01|PCA,2024-07-01,0.02").added == 0
    load("code,month,amount,schedule|pca,2024-03,0.03,|PCA,2024-03,0.04,GS")
    history = book._store.history()
    days = ("2024-02-29", "2024-03-31", "2024-04-01", "2030-01-01")
    assert [str(history.factor("P-C-A", day(on), "RS").amount) for on in days] == [
        "0.01",
        "0.03",
        "0.01",
        "0.02",
    ]
    assert history.factor("PCA", day("2024-03-01"), "GS").amount == Decimal("0.04")
    assert history.factor("PCA", day("2023-12-31")) is None


def test_an_empty_cell_and_a_figure_that_looks_like_cents_are_warned_of(book, load):
    empty, large = load("month,PCA|2024-01,|2024-02,2.95").warnings
    assert "no PCA factor for 2024-01-01" in empty
    assert "--unit cents/kWh" in large
    assert len(book.factors()) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("month,PCA|2024-01,0.01|2024-02,soon", "row 3: 'soon' is not a number"),
        ("month,PCA|2024-01,0.01|2024-01,0.02", "rows 2 and 3"),
        ("month,PCA|2024-01,0,01", "more cells"),
        ("from,PCA|1/2/2024,0.01", "--date-order"),
        ("month,amount|2024-01,0.01", "--code"),
        ("month,PCA", "no factors"),
        ("one,two|1,2", "column headings"),
    ],
)
def test_a_faulty_file_is_refused_whole(book, load, text, message):
    with pytest.raises(UnreadableFile, match=message):
        load(text)
    assert book.factors() == []


def test_a_factor_does_not_run_on_through_an_empty_cell(book, load):
    load("from,PCA|2024-01-15,0.01|2024-02-15,|2024-03-15,0.03")
    assert listed(book) == ["PCA 2024-01-15 2024-02-15 0.01/kWh", "PCA 2024-03-15 None 0.03/kWh"]
