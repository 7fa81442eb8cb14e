"""A reviewer's corrections. They are signed, dated and reversible, and overwrite nothing."""

import re
from collections.abc import Mapping
from pathlib import Path

from tariffbook.book.arguments import DateArgument, PathArgument, as_date
from tariffbook.book.base import BookBase
from tariffbook.book.reading import load_file
from tariffbook.model.errors import UnreadableFile, WrongCall
from tariffbook.model.record import Correction, Editable


class Correcting(BookBase):
    def editables(
        self,
        ref: str | None = None,
        *,
        schedule: str | None = None,
        on: DateArgument | None = None,
        utility: str | None = None,
    ) -> list[Editable]:
        """What can be corrected in a filing or sheet, or in a schedule's sheets, each with its `ref`.

        Without `on`, the schedule's latest sheets are given.
        """
        if bool(ref) == bool(schedule):
            raise WrongCall("Give either a reference or --schedule.")
        refs = self._sheet_refs(schedule, on, utility)[1] if schedule else [self._ref(ref or "")]
        return [editable for one in refs for editable in self._store.corrections.editables(one)]

    def correct(
        self,
        ref: str,
        changes: Mapping[str, object] | None = None,
        *,
        why: str,
        who: str | None = None,
        expect: str | None = None,
        remove: bool = False,
    ) -> Correction:
        """Change fields of a filing, sheet, price or term, or remove a filing, price or term.

        A sheet's `ref` followed by `/price` or `/term` adds one. `expect` is the `version` that the
        reviewer saw; StaleEdit is raised if it has changed since. `who` defaults to the login name.
        """
        if remove and changes:
            raise WrongCall("Either change fields or remove it, not both.")
        return self._store.corrections.make(
            self._ref(ref), None if remove else changes or {}, why, who, expect
        )

    def link_schedules(
        self, old: str, new: str, *, why: str, who: str | None = None, utility: str | None = None
    ) -> Correction:
        """Make two schedules one history, as where a schedule was renamed."""
        history = self._store.history(utility)
        families = history.family(old), history.family(new)
        if families[0] == families[1]:
            raise WrongCall(f"{old!r} and {new!r} are one schedule already.")
        what = f"{history.utility}: {history.find(old).code} and {history.find(new).code} are one schedule"
        return self._store.corrections.link(history.utility, families, what, why, who)

    def write_schedule(
        self,
        output: PathArgument,
        *,
        schedule: str,
        on: DateArgument | None = None,
        utility: str | None = None,
    ) -> None:
        """Write a schedule's prices and terms to a new file, to be edited and given to `read_schedule`."""
        text = self._store.corrections.write_schedule(*self._sheet_refs(schedule, on, utility))
        try:
            with Path(output).open("x", encoding="utf-8") as file:
                file.write(text)
        except FileExistsError:
            raise WrongCall(
                f"{output} exists, and may hold your edits. Delete it or give another name."
            ) from None
        except FileNotFoundError:
            raise WrongCall(f"{output} can't be written. Name a file in a folder that exists.") from None

    def read_schedule(self, path: PathArgument, *, why: str, who: str | None = None) -> Correction | None:
        """Check an edited schedule file and record it as one correction. None if it changes nothing."""
        from tariffbook.ingest.usage.rows import marked_encoding

        name, data = load_file(path)
        try:
            text = data.decode(marked_encoding(data) or "utf-8")
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            raise UnreadableFile(f"{name} is not Unicode text at line {line}. Save it as UTF-8.") from None
        return self._store.corrections.read_schedule(name, text, why, who)

    def undo_correction(self, id: int, *, why: str, who: str | None = None) -> Correction:
        """The undoing is itself recorded, and returned."""
        return self._store.corrections.undo(id, why, who)

    def corrections(self) -> list[Correction]:
        """Every correction, oldest first, the undone ones included."""
        return self._store.corrections.all()

    def _ref(self, text: str) -> str:
        """A filing may also go by its file name, docket or document number."""
        from tariffbook.store.targets import parse_ref, required_ref

        # What starts like a sheet's reference is no filing's name, and is refused as a reference.
        ref = required_ref(text) if re.match(r"\s*[0-9a-f]{12}[:/]", text) else parse_ref(text)
        return text if ref and ref.position is not None else self._store.find_filing(text).id

    def _sheet_refs(
        self, schedule: str, on: DateArgument | None, utility: str | None
    ) -> tuple[str, list[str]]:
        history = self._store.history(utility)
        tariffs = history.tariffs(schedule) if on is None else [history.tariff(schedule, as_date(on, "on"))]
        # A schedule that was never in force, perhaps for want of a date, is the likeliest to need correcting.
        revisions = tariffs[-1].revisions if tariffs else history.revisions(schedule=schedule)
        return f"{history.utility}: {history.find(schedule).code}", [revision.ref for revision in revisions]
