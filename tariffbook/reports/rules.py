"""The audit's rules in a reader's words."""

from typing import NamedTuple

from tariffbook.model.finding import Rule


class RuleWords(NamedTuple):
    fault: str
    check: str


RULES = {
    Rule.REDLINE_MISMATCH: RuleWords("Copies disagree", "The redline, accepted, reads as the clean copy"),
    Rule.UNMARKED_CHANGE: RuleWords("Unmarked change", "Every change from the sheet on file is marked"),
    Rule.MISSING_COPY: RuleWords("Missing copy", "Each changed sheet has a clean copy and a redline"),
    Rule.MISSING_REVISION: RuleWords("Missing revision", "The revision being replaced is on file"),
    Rule.REVISION_SEQUENCE: RuleWords("Revision out of order", "Each header follows from what it cancels"),
    Rule.CONFLICTING_REVISIONS: RuleWords("Conflicting revisions", "No other text claims a sheet and date"),
    Rule.COVER_MISMATCH: RuleWords("List of sheets disagrees", "The letter and contents match the sheets"),
    Rule.SUMMARY_MISMATCH: RuleWords("Summary disagrees", "Rate tables and sample bills match the sheets"),
    Rule.RETROACTIVE: RuleWords("Retroactive date", "Nothing takes effect before it was filed"),
    Rule.BROKEN_REFERENCE: RuleWords("Broken reference", "References lead to sheets and clauses in force"),
    Rule.IMPLAUSIBLE_RATE: RuleWords("Implausible rate", "No price or block looks like a slip"),
    Rule.UNREADABLE: RuleWords("Not read with certainty", "All that matters could be read"),
}
