import io
import zipfile

import pytest

from tariffbook.ingest import limits, read_document
from tariffbook.model.errors import UnreadableFile
from tests.ingest import drawn

STRUCK, UNDERLINED = "<w:strike/>", '<w:u w:val="single"/>'
PAGE_BREAK = '<w:r><w:br w:type="page"/></w:r>'


def docx(body, **parts):
    buffer = io.BytesIO()
    links = "".join(f'<Relationship Id="{name}" Type="x/{name}" Target="{name}.xml"/>' for name in parts)
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/_rels/document.xml.rels", f"<Relationships>{links}</Relationships>")
        for name, xml in {"document": f"<w:body>{body}</w:body>", **parts}.items():
            archive.writestr(f"word/{name}.xml", f'<w:part xmlns:w="urn:w" xmlns:r="urn:r">{xml}</w:part>')
    return buffer.getvalue()


def read(body, **parts):
    return read_document("sheet.docx", docx(body, **parts)).pages


def run(text, formatting=""):
    return f"<w:r><w:rPr>{formatting}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraph(*runs, formatting=""):
    return f"<w:p><w:pPr>{formatting}</w:pPr>{''.join(runs)}</w:p>"


def row(*cells, formatting=""):
    contents = "".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in cells)
    return f"<w:tr><w:trPr>{formatting}</w:trPr>{contents}</w:tr>"


def tracked(old, new):
    return f"<w:del><w:r><w:delText>{old}</w:delText></w:r></w:del><w:ins>{run(new)}</w:ins>"


def by_hand(old, new):
    return run(old, STRUCK) + run(new, UNDERLINED)


@pytest.mark.parametrize("change", [tracked, by_hand])
def test_a_redline_reads_as_its_pdf_does(change):
    (page,) = read(
        paragraph(run("Monthly Rate", UNDERLINED))
        + f"<w:tbl>{row(run('Energy'), run('$1.') + change('50', '65'))}</w:tbl>"
        + '<w:sectPr><w:headerReference r:id="head"/><w:footerReference r:id="foot"/></w:sectPr>',
        head=paragraph(change("First", "Second"), run(" Revised Sheet 4")),
        foot=paragraph(run("Effective "), change("May", "June"), run(" 1")),
    )
    (printed,) = drawn.read(
        "<s:First><u:Second> Revised Sheet 4\n<u:Monthly Rate>\nEnergy\t$1.<s:50><u:65>\n"
        "Effective <s:May><u:June> 1"
    )
    assert drawn.shown(page) == drawn.shown(printed)
    assert "$1.[-50-]{+65+}" in drawn.shown(page)
    assert page.lines[0].top < 72 and page.lines[-1].top > 720


def test_sections_and_breaks_make_pages_with_their_own_headers():
    first = '<w:sectPr><w:headerReference r:id="one"/><w:footerReference r:id="foot"/>'
    first += '<w:pgNumType w:start="7"/></w:sectPr>'
    turned = "<w:r><w:lastRenderedPageBreak/></w:r>"
    pages = read(
        paragraph(run("a"), PAGE_BREAK)
        + paragraph(turned, run("b"), formatting=first)
        + paragraph(turned, run("c"))
        + '<w:sectPr><w:headerReference r:id="two"/></w:sectPr>',
        one=paragraph(run("Farms")),
        two=paragraph(run("Shops")),
        foot=paragraph(run("Sheet "), f'<w:fldSimple w:instr=" PAGE ">{run("1")}</w:fldSimple>'),
    )
    assert [page.text for page in pages] == ["Farms\na\nSheet 7", "Farms\nb\nSheet 8", "Shops\nc\nSheet 9"]


def test_table_cells_line_up_and_a_row_can_be_deleted():
    rows = row("", run("Summer"), run("Winter")) + row(run("Energy"), "", run("0.08"), formatting="<w:del/>")
    (page,) = read(f"<w:tbl>{rows}</w:tbl>")
    assert page.lines[0].words()[1].left == page.lines[1].words()[1].left
    assert page.accepted().text == "Summer\tWinter"


def test_styles_lists_footnotes_and_hidden_text():
    item = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr>'
    (page,) = read(
        paragraph(
            run("Old ", '<w:rStyle w:val="Gone"/>'), run("fee"), run(" $99", "<w:vanish/>"), formatting=item
        )
        + paragraph(run("Tax"), '<w:r><w:footnoteReference w:id="5"/></w:r>', formatting=item),
        styles=f'<w:style w:styleId="Gone"><w:rPr>{STRUCK}</w:rPr></w:style>',
        numbering='<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="lowerLetter"/>'
        '<w:lvlText w:val="(%1)"/></w:lvl></w:abstractNum>'
        '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>',
        footnotes=f'<w:footnote w:id="5">{paragraph(run("Where levied."))}</w:footnote>',
    )
    assert drawn.shown(page) == "(a)\t[-Old -]fee\n(b)\tTax1\n1 Where levied."


def test_limits(monkeypatch):
    with pytest.raises(UnreadableFile, match="nested XML"):
        read("<w:sdt>" * 300 + "</w:sdt>" * 300)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(UnreadableFile, match="when unpacked"):
        read(paragraph(run("word " * 500)))


def test_endnotes_follow_the_text_and_come_and_go_with_their_references():
    kept, gone = (f'<w:r><w:endnoteReference w:id="{number}"/></w:r>' for number in (2, 3))
    (page,) = read(
        paragraph(run("Minimum bill"), kept, run(" applies"), f"<w:del>{gone}</w:del>"),
        endnotes=f'<w:endnote w:id="2">{paragraph(run("Late fee $"), tracked("4", "5"))}</w:endnote>'
        f'<w:endnote w:id="3">{paragraph(run("Waived in winter"))}</w:endnote>',
    )
    assert page.accepted().text == "Minimum billi applies\ni Late fee $5"
    assert page.rejected().text.endswith("i Late fee $4\nii Waived in winter")


@pytest.mark.parametrize(
    ("picture", "reported"),
    [
        ('<w:drawing><w:extent cx="5486400" cy="914400"/><w:blip/></w:drawing>', True),
        ('<w:pict><w:shape style="width:6in;height:70pt"><w:imagedata/></w:shape></w:pict>', True),
        ('<w:drawing><w:extent cx="1200000" cy="500000"/><w:blip/></w:drawing>', False),
    ],
)
def test_a_picture_that_could_be_a_table_is_reported(picture, reported):
    pages = read(paragraph(run("Rates"), PAGE_BREAK) + paragraph(f"<w:r>{picture}</w:r>"))
    assert [bool(page.problem) for page in pages] == ([False, True] if reported else [False])


def test_a_new_row_is_inserted_and_the_heading_after_it_is_not():
    (page,) = read(
        paragraph(run("Energy $"), by_hand("1.50", "1.65"))
        + paragraph(run("Storm Charge", UNDERLINED), "<w:r><w:tab/></w:r>", run("$0.01 per kWh", UNDERLINED))
        + paragraph(run("TERMS", UNDERLINED))
        + paragraph(run("Bills are due on receipt."))
    )
    (printed,) = drawn.read(
        "Energy $<s:1.50><u:1.65>\n<u:Storm Charge>........<u:$0.01 per kWh>"
        "\n<u:TERMS>\nBills are due on receipt."
    )
    assert page.rejected().text == "Energy $1.50\nTERMS\nBills are due on receipt."
    assert printed.rejected().text.replace("........\n", "") == page.rejected().text
