"""The first schema."""

from typing import Any

from alembic import op
from sqlalchemy import Boolean, Column, Date, Integer, LargeBinary, String

revision = "0001"
down_revision = None


def _key(name: str, kind: Any = String) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind) for name in names]


def upgrade() -> None:
    _create_record()
    _create_derived()
    for table, column in (
        ("filing_part", "sha256"),
        ("supplied", "filing"),
        ("factor", "code_key"),
        ("reading", "version"),
        ("filing", "replaces"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])
    op.create_index("ix_filing_utility", "filing", ["utility", "removed"])
    name = ["utility", "code_key", "title_key", "commodity", "code", "title", "effective", "priced"]
    op.create_index("ix_sheet_name", "sheet", name)
    for column in ("title_key", "series", "cancels"):
        op.create_index(f"ix_sheet_{column}", "sheet", ["utility", column])


def _create_record() -> None:
    op.create_table("document", _key("sha256"), *_required(String, "name"), *_required(LargeBinary, "data"))
    op.create_table("filing_part", _key("filing"), _key("sha256"), *_required(String, "name"))
    op.create_table("supplied", _key("id", Integer), *_required(String, "filing", "at", "facts"))
    op.create_table(
        "correction",
        _key("id", Integer),
        *_required(String, "at", "who", "why", "what", "edits"),
        *_optional(Integer, "undoes"),
    )
    op.create_table("corrected_filing", _key("filing"), _key("correction", Integer))
    op.create_table(
        "factor", _key("id", Integer), *_required(String, "at", "who", "utility", "code_key", "factor")
    )
    op.create_table(
        "review", _key("id", Integer), *_required(String, "at", "who", "finding", "verdict", "note")
    )


def _create_derived() -> None:
    op.create_table(
        "reading", _key("filing"), *_required(Integer, "version"), *_required(LargeBinary, "facts")
    )
    op.create_table(
        "sheet_body",
        _key("filing"),
        _key("position", Integer),
        *_required(LargeBinary, "body", "lines"),
        *_required(String, "words"),
    )
    op.create_table(
        "filing",
        _key("id"),
        *_required(String, "utility", "lapsed"),
        *_required(Integer, "sheets"),
        *_required(Boolean, "removed"),
        *_optional(Date, "filed", "approved"),
        *_optional(String, "docket", "order_number", "document_number", "status", "replaces"),
    )
    op.create_table(
        "sheet",
        _key("filing"),
        _key("position", Integer),
        *_required(String, "utility", "code_key", "title_key", "commodity", "book", "series", "cancels"),
        *_required(Boolean, "priced"),
        *_optional(String, "code", "title"),
        *_optional(Date, "effective"),
        *_optional(LargeBinary, "corrected"),
    )
