"""`audit` and `review`: findings, and a reviewer's decisions on them."""

from typing import Any

import click

from tariffbook.cli.options import (
    csv_option,
    json_option,
    open_book,
    stored_filing_option,
    supplied_options,
    who_option,
)
from tariffbook.cli.output import explain, progress_bar, say, show_json, show_table, warn
from tariffbook.model.errors import WrongCall
from tariffbook.model.finding import Audit, FilingAudit, Finding, Severity, Verdict
from tariffbook.reports import findings as shown
from tariffbook.reports.filing import unread_page_warnings

_FOUND_FAULTS = 1


@click.command()
@click.argument("paths", nargs=-1, metavar="[FILE]...")
@stored_filing_option
@click.option(
    "--utility", metavar="NAME", help="Whose history to check against; with no file, whose filings."
)
@supplied_options
@click.option("--checks", is_flag=True, help="List what was checked, sheet by sheet, and what could not be.")
@click.option("--changes", is_flag=True, help="List the rate changes.")
@click.option("--strict", is_flag=True, help="Exit with status 1 on warnings too.")
@json_option
@csv_option
def audit(
    paths: tuple[str, ...],
    checks: bool,
    changes: bool,
    strict: bool,
    as_json: bool,
    as_csv: bool,
    **options: Any,
) -> None:
    """Find where a filing disagrees with itself or with the history. Stores nothing.

    Several files are one filing. With no file, every stored filing is audited.
    Exits with status 1 if there is an error that no reviewer has dismissed.
    """
    if as_csv and checks and changes:
        raise WrongCall("A CSV holds one table. Give --checks or --changes, not both.")
    with progress_bar() as progress:
        result = open_book().audit(*paths, progress=progress, **options)
    if as_json:
        show_json(shown.audit_json(result))
    elif as_csv:
        _show_csv(result, checks, changes)
    else:
        for one in result.filings:
            show_filing(one, checks, changes)
    if as_json or as_csv:
        for warning in (text for one in result.filings for text in unread_page_warnings(one.filing)):
            warn(warning)
    if result.count(Severity.ERROR) or (strict and result.count(Severity.WARNING)):
        raise click.exceptions.Exit(_FOUND_FAULTS)


def _show_csv(result: Audit, checks: bool, changes: bool) -> None:
    if checks or changes:
        show_table((shown.checks_table if checks else shown.changes_table)(*result.filings), as_csv=True)
    else:
        show_table(shown.findings_table(result), as_csv=True)


def show_filing(one: FilingAudit, checks: bool = False, changes: bool = False) -> None:
    explain(shown.filing_heading(one).strip())
    say()
    for finding in one.findings:
        _show_finding(finding)
        say()
    for wanted, table in ((changes, shown.changes_table), (checks, shown.checks_table)):
        if wanted:
            show_table(table(one))
            say()
    for line in (*(() if checks else shown.coverage_lines(one)), shown.tally(one)):
        explain(line)
    say()


def _show_finding(finding: Finding) -> None:
    heading, *rest = shown.finding_lines(finding)
    say(heading)
    for line in rest:
        explain(line, indent="  ")


@click.command()
@click.argument("finding", metavar="ID")
@click.argument("paths", nargs=-1, metavar="[FILE]...")
@click.option("--accept", is_flag=True, help="The finding is a real fault of the filing.")
@click.option("--dismiss", is_flag=True, help="It is not, or doesn't matter.")
@click.option("--reopen", is_flag=True, help="Take back an earlier decision.")
@click.option("--note", default="", help="Why.")
@who_option
@json_option
def review(finding: str, accept: bool, dismiss: bool, reopen: bool, as_json: bool, **options: Any) -> None:
    """Accept or dismiss a finding, by the id that `audit` shows. Name the files if they are not ingested."""
    given = {Verdict.ACCEPTED: accept, Verdict.DISMISSED: dismiss, Verdict.OPEN: reopen}
    verdicts = [verdict for verdict, chosen in given.items() if chosen]
    if len(verdicts) != 1:
        raise WrongCall("Give one of --accept, --dismiss and --reopen.")
    reviewed = open_book().review(finding, verdicts[0], **options)
    if as_json:
        show_json(shown.finding_json(reviewed))
    else:
        _show_finding(reviewed)
