"""Put each example of the blank template beside its sheet, in a text box that no cell holds.

openpyxl writes no text boxes, so they are added to the saved workbook.
"""

import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl

from drspp_gui.output.sheet_examples import SHEET_EXAMPLES

SCHEMAS = "http://schemas.openxmlformats.org"
RELATIONS = f"{SCHEMAS}/officeDocument/2006/relationships"
WIDTH, HEIGHT = 4_000_000, 1_700_000  # in EMU, of which an inch has 914,400


def paragraph(text, font="Calibri", is_bold=False):
    style = (
        f'<a:rPr lang="en-GB" sz="1000" b="{int(is_bold)}"><a:solidFill><a:srgbClr val="333333"/>'
    )
    style += f'</a:solidFill><a:latin typeface="{font}"/></a:rPr>'
    return f"<a:p><a:r>{style}<a:t>{escape(text or ' ')}</a:t></a:r></a:p>"


def drawing(example, column):
    header, *rows = example.table_lines()
    paragraphs = [
        paragraph("An example. Type your own rows on the left.", is_bold=True),
        paragraph(""),
        paragraph(header, "Courier New", is_bold=True),
        *(paragraph(row, "Courier New") for row in rows),
        paragraph(""),
        *map(paragraph, example.meaning),
    ]
    return (
        f'<xdr:wsDr xmlns:xdr="{SCHEMAS}/drawingml/2006/spreadsheetDrawing" '
        f'xmlns:a="{SCHEMAS}/drawingml/2006/main"><xdr:oneCellAnchor>'
        f"<xdr:from><xdr:col>{column}</xdr:col><xdr:colOff>120000</xdr:colOff>"
        "<xdr:row>1</xdr:row><xdr:rowOff>60000</xdr:rowOff></xdr:from>"
        f'<xdr:ext cx="{WIDTH}" cy="{HEIGHT}"/>'
        '<xdr:sp macro="" textlink=""><xdr:nvSpPr><xdr:cNvPr id="2" name="Example"/>'
        '<xdr:cNvSpPr txBox="1"/></xdr:nvSpPr>'
        f'<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{WIDTH}" cy="{HEIGHT}"/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
        '<a:solidFill><a:srgbClr val="FFF8DC"/></a:solidFill>'
        '<a:ln w="9525"><a:solidFill><a:srgbClr val="BFB48A"/></a:solidFill></a:ln></xdr:spPr>'
        f'<xdr:txBody><a:bodyPr wrap="square" anchor="t"/><a:lstStyle/>{"".join(paragraphs)}'
        '</xdr:txBody></xdr:sp><xdr:clientData fPrintsWithSheet="0"/>'
        "</xdr:oneCellAnchor></xdr:wsDr>"
    )


def with_examples(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def insert(part, before, text):
        assert parts[part].count(before) == 1
        parts[part] = parts[part].replace(before, text + before)

    for number, sheet in enumerate(openpyxl.load_workbook(io.BytesIO(workbook)), 1):
        if sheet.title not in SHEET_EXAMPLES:
            continue
        name = f"xl/drawings/drawing{number}.xml"
        parts[name] = drawing(SHEET_EXAMPLES[sheet.title], sheet.max_column)
        kind = "application/vnd.openxmlformats-officedocument.drawing+xml"
        insert(
            "[Content_Types].xml",
            "</Types>",
            f'<Override PartName="/{name}" ContentType="{kind}"/>',
        )
        relation = f'<Relationship Id="example" Type="{RELATIONS}/drawing" Target="/{name}"/>'
        insert(f"xl/worksheets/_rels/sheet{number}.xml.rels", "</Relationships>", relation)
        reference = f'<drawing xmlns:r="{RELATIONS}" r:id="example"/>'
        insert(f"xl/worksheets/sheet{number}.xml", "<legacyDrawing", reference)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()
