"""The tables. Those of the record are only appended to; the derived ones can be rebuilt from them."""

from datetime import date

from sqlalchemy import Index, MetaData
from sqlmodel import Field, SQLModel

VERSION_TABLE = "tariffbook_version"
SCHEMA = "0001"
"""The newest migration. Known here so that opening a current store needn't import Alembic."""
NAME_COLUMNS = ("code_key", "title_key", "commodity", "code", "title")
"""One index holds them all, so that schedules are listed without reading a row for each sheet."""


class Table(SQLModel):
    # Its own, so that a program that embeds tariffbook can use sqlmodel for other tables.
    metadata = MetaData()


class DocumentRow(Table, table=True):
    __tablename__ = "document"

    sha256: str = Field(primary_key=True)
    name: str
    data: bytes


class PartRow(Table, table=True):
    """One document of a filing."""

    __tablename__ = "filing_part"

    filing: str = Field(primary_key=True)
    sha256: str = Field(primary_key=True, index=True)
    name: str


class SuppliedRow(Table, table=True):
    """One act of ingestion, with all that the user has said of the filing so far."""

    __tablename__ = "supplied"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    filing: str = Field(index=True)
    at: str
    facts: str


class CorrectionRow(Table, table=True):
    __tablename__ = "correction"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    at: str
    who: str
    why: str
    what: str
    edits: str
    undoes: int | None = None


class CorrectedRow(Table, table=True):
    """A filing that a correction touches. Links between schedules go under the empty id."""

    __tablename__ = "corrected_filing"

    filing: str = Field(primary_key=True)
    correction: int = Field(primary_key=True)


class FactorRow(Table, table=True):
    __tablename__ = "factor"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    at: str
    who: str
    utility: str
    code_key: str = Field(index=True)
    factor: str


class ReviewRow(Table, table=True):
    __tablename__ = "review"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    at: str
    who: str
    finding: str
    verdict: str
    note: str


class ReadingRow(Table, table=True):
    """Derived: what extraction made of a filing, apart from its sheets."""

    __tablename__ = "reading"

    filing: str = Field(primary_key=True)
    version: int = Field(index=True)
    facts: bytes


class BodyRow(Table, table=True):
    """Derived: one sheet as extracted. Its lines are most of its bulk, and few commands need them."""

    __tablename__ = "sheet_body"

    filing: str = Field(primary_key=True)
    position: int = Field(primary_key=True)
    body: bytes
    lines: bytes
    words: str


class FilingRow(Table, table=True):
    """Derived: a filing's facts with its corrections applied."""

    __tablename__ = "filing"
    __table_args__ = (Index("ix_filing_utility", "utility", "removed"),)

    id: str = Field(primary_key=True)
    utility: str
    sheets: int
    filed: date | None = None
    docket: str | None = None
    order_number: str | None = None
    document_number: str | None = None
    approved: date | None = None
    status: str | None = None
    replaces: str | None = Field(default=None, index=True)
    removed: bool = False
    lapsed: str = ""
    """The ids of corrections that found nothing to correct, parted by spaces."""


class SheetRow(Table, table=True):
    """Derived: the keys by which a corrected sheet is found. A removed filing has none."""

    __tablename__ = "sheet"
    __table_args__ = (
        Index("ix_sheet_name", "utility", *NAME_COLUMNS, "effective", "priced"),
        *(Index(f"ix_sheet_{key}", "utility", key) for key in ("title_key", "series", "cancels")),
    )

    filing: str = Field(primary_key=True)
    position: int = Field(primary_key=True)
    utility: str
    code: str | None = None
    title: str | None = None
    code_key: str
    title_key: str
    commodity: str
    book: str
    series: str
    cancels: str
    effective: date | None = None
    priced: bool
    corrected: bytes | None = None
