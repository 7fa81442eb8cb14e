"""A draft deficiency letter, as a Word file for staff to finish."""

import io
import re
from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph
from PIL import Image, ImageOps

from tariffbook.model.errors import Unanswerable
from tariffbook.model.finding import Finding, Rule, Verdict
from tariffbook.model.page import Mark
from tariffbook.model.phrases import counted
from tariffbook.reports.papers.dossier import Dossier, Evidence, Written
from tariffbook.reports.papers.prose import heading, long_date, outward, printable, see

_REQUESTS = {
    Rule.REDLINE_MISMATCH: "State which copy is correct, and file clean and redline copies that agree.",
    Rule.UNMARKED_CHANGE: "Mark every change from the sheet on file, or restore the text on file.",
    Rule.MISSING_COPY: "File the missing copy.",
    Rule.MISSING_REVISION: "Identify the filing of the revision being replaced, or correct the sheet.",
    Rule.REVISION_SEQUENCE: "Refile the sheet with a header that follows from the revision it cancels.",
    Rule.CONFLICTING_REVISIONS: "State which text is meant to apply, and withdraw the other.",
    Rule.COVER_MISMATCH: "Correct the list or the sheets so that they agree.",
    Rule.SUMMARY_MISMATCH: "State which figure is correct, and file a corrected table or sheet.",
    Rule.RETROACTIVE: "Cite the authority for the effective date, or refile with a later one.",
    Rule.BROKEN_REFERENCE: "Correct the reference, or file what it refers to.",
    Rule.IMPLAUSIBLE_RATE: "Confirm the figure with supporting workpapers, or file a corrected sheet.",
    Rule.UNREADABLE: "Confirm the wording and amounts, or file a legible, searchable copy.",
}
_BLANK = re.compile(r"(\[[^\]]+\])")
_FONT = "Times New Roman"
_CROP_WIDTH, _CROP_HEIGHT = 5.2, 3.0


def write(dossier: Dossier) -> Written:
    accepted = [one for one in dossier.standing.values() if one.verdict is Verdict.ACCEPTED]
    if not accepted:
        raise Unanswerable(
            "A letter lists the accepted findings, and this filing has none. "
            "Accept those that are real faults with `tariffbook review`."
        )
    letter = _blank_letter(dossier)
    _opening(letter, dossier, len(accepted))
    for finding in accepted:
        _item(letter, finding)
    _closing(letter)
    _enclosure(letter, dossier, accepted)
    output = io.BytesIO()
    letter.save(output)
    waiting = len(dossier.standing) - len(accepted)
    left_out = [f"The letter leaves out {counted(waiting, 'finding')} not yet reviewed."] if waiting else []
    return output.getvalue(), [*left_out, *dossier.warnings]


def _blank_letter(dossier: Dossier) -> Document:
    letter = docx.Document()
    properties = letter.core_properties
    properties.title, properties.author, properties.comments = "Deficiency letter", "", ""
    properties.created = properties.modified = datetime.now(UTC)
    normal = letter.styles["Normal"]
    normal.font.name, normal.font.size = _FONT, Pt(11)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(8), 1.0
    caption = letter.styles["Caption"].font
    caption.color.rgb, caption.bold = RGBColor(0x44, 0x44, 0x44), False
    section = letter.sections[0]
    section.left_margin = section.right_margin = Inches(1.1)
    _form(section.header.paragraphs[0], "[DRAFT]").alignment = WD_ALIGN_PARAGRAPH.RIGHT
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return letter


def _form(paragraph: Paragraph, wording: str) -> Paragraph:
    """Our own wording, with the [blanks] that staff must fill in highlighted."""
    for words in filter(None, _BLANK.split(wording)):
        paragraph.add_run(words).font.highlight_color = WD_COLOR_INDEX.YELLOW if words[0] == "[" else None
    return paragraph


def _fact(paragraph: Paragraph, value: str | None, blank: str) -> Paragraph:
    if not value:
        return _form(paragraph, blank)
    paragraph.add_run(printable(value))
    return paragraph


def _opening(letter: Document, dossier: Dossier, count: int) -> None:
    filing = dossier.audit.filing
    filed = long_date(filing.filed) if filing.filed else None
    _form(letter.add_paragraph(), "[Commission letterhead]")
    letter.add_paragraph(long_date(dossier.today))
    address = _fact(_form(letter.add_paragraph(), "[Name and title]\n"), filing.utility, "[Utility]")
    _form(address, "\n[Address]")
    subject = _fact(_form(letter.add_paragraph(), "Re: Docket "), filing.docket, "[number]")
    _fact(_form(subject, ", deficiencies in the tariff filing of "), filed, "[date filed]")
    if filing.document_number:
        subject.add_run(printable(f" (document {filing.document_number})"))
    for run in subject.runs:
        run.bold = True
    _form(letter.add_paragraph(), "Dear [name]:")
    body = _fact(
        _form(letter.add_paragraph(), "Staff has reviewed the tariff sheets that "),
        filing.utility,
        "[Utility]",
    )
    _fact(_form(body, " filed on "), filed, "[date filed]")
    found = "the following deficiency" if count == 1 else f"the following {count} deficiencies"
    body.add_run(f", and has found {found}. The enclosure shows the passages cited.")


def _item(letter: Document, finding: Finding) -> None:
    """Word numbers the items, so that one can be struck out or added."""
    title = letter.add_paragraph(style="List Number")
    title.add_run(printable(heading(finding))).bold = True
    note = finding.review.note.strip() if finding.review else ""
    parts = [("", f"{outward(finding.message)} {see(finding)}".strip()), ("Staff comment: ", note)]
    previous = title
    for label, text in (*parts, ("Action requested: ", _REQUESTS[finding.rule])):
        if text:
            previous.paragraph_format.keep_with_next = True
            previous.paragraph_format.space_after = Pt(3)
            previous = letter.add_paragraph()
            previous.paragraph_format.left_indent = Inches(0.25)
            previous.add_run(label).italic = True
            previous.add_run(printable(text))


def _closing(letter: Document) -> None:
    for wording in (
        "Please file a response to each item, with any corrected sheets in clean and redline form, by "
        "[response date]. Direct questions to [staff contact, telephone and email].",
        "Sincerely,\n\n\n[Name]\n[Title]",
    ):
        _form(letter.add_paragraph(), wording).paragraph_format.keep_with_next = True
    letter.add_paragraph("Enclosure")


def _enclosure(letter: Document, dossier: Dossier, accepted: list[Finding]) -> None:
    title = letter.add_paragraph()
    title.paragraph_format.page_break_before = True
    title.add_run("Enclosure: the passages cited").bold = True
    for number, finding in enumerate(accepted, 1):
        sides = dossier.evidence(finding)
        dossier.progress("Drawing pages", number, len(accepted))
        if sides:
            item = letter.add_paragraph()
            item.paragraph_format.keep_with_next, item.paragraph_format.space_before = True, Pt(10)
            item.add_run(printable(f"Item {number}. {heading(finding)}")).bold = True
        for side in sides:
            caption = letter.add_paragraph(printable(side.caption), "Caption")
            caption.paragraph_format.keep_with_next, caption.paragraph_format.space_after = True, Pt(2)
            shown = letter.add_paragraph()
            shown.paragraph_format.keep_with_next = side is not sides[-1]
            _show(shown, side)


def _framed(png: bytes) -> io.BytesIO:
    output = io.BytesIO()
    with Image.open(io.BytesIO(png)) as picture:
        ImageOps.expand(picture, 2, "#aab3bf").save(output, "PNG")
    return output


def _show(paragraph: Paragraph, side: Evidence) -> None:
    paragraph.paragraph_format.left_indent = Inches(0 if side.png else 0.25)
    if side.png and (window := side.place.window):
        shape = (window.right - window.left) / (window.bottom - window.top)
        width = Inches(min(_CROP_WIDTH, _CROP_HEIGHT * shape))
        picture = paragraph.add_run().add_picture(_framed(side.png), width=width)
        picture._inline.docPr.set("descr", printable(side.place.source.text))
        return
    if not side.place.lines:
        paragraph.add_run(printable(side.place.source.text or side.place.problem or ""))
    for index, line in enumerate(side.place.lines):
        paragraph.add_run("\n" if index else "")
        for one in line.runs:
            run = paragraph.add_run(printable(one.text).replace("\t", "   "))
            run.font.size, run.bold = Pt(10), one.marked
            run.font.strike, run.underline = one.change == Mark.DELETED, one.change == Mark.INSERTED
