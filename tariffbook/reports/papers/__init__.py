"""Documents to send. Each writer imports its own heavy library, so only the one asked for is loaded."""

from importlib import import_module

from tariffbook.model.report import ReportKind
from tariffbook.reports.papers.dossier import Dossier, Written

__all__ = ["Dossier", "write_paper"]


def write_paper(kind: ReportKind, dossier: Dossier) -> Written:
    """Each kind of report on a filing has a module of its name, with a function `write`."""
    written: Written = import_module(f"{__name__}.{kind}").write(dossier)
    return written
