"""File types, encodings, damage and limits."""

import datetime
import re
import struct
import zipfile

import pytest
import xlsxwriter
from helpers import A_TO_C, ARCS, FIXTURES, INTERVALS, said, write
from pytest import approx

from drspp_gui import check, load, solve
from drspp_gui.inputs.formats import limits, sheet_xml
from drspp_gui.model.origin import cell_name


def edit_xml(path, pattern, replacement, member="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member], count = re.subn(pattern, replacement, members[member])
    assert count
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8", "Zürich"),
        ("utf-8-sig", "東京"),
        ("utf-16", "Zürich"),
        ("utf-16-be", "Zürich"),
        ("cp1252", "Besançon"),
        ("cp1251", "Москва Северный вокзал"),
        ("cp932", "とうきょう中央駅"),
    ],
)
def test_csv(tmp_path, separator, encoding, name):
    text = f"Roads\r\nfrom|to|min|max\r\n{name}|B|1|2.5\r\n".replace("|", separator)
    (tmp_path / "roads.csv").write_bytes(text.encode(encoding))
    assert solve(load(tmp_path / "roads.csv"), name, "B").worst_case == 2.5


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("from,to,min,max\nA,B,1,5,2,5\n", "Row 2 has 6 cells"),
        ('from,to,min,max\nA,"B,1,5\nB,C,1,2\n', "In row 2, a quotation mark"),
        ("from;to;min;max\nA;B;1;1.250\n", "could be 1.25 or 1250"),
        ("from,to,min,max\nA,#N/A,1,2\n", "#N/A"),
    ],
)
def test_doubtful_csv(tmp_path, text, complaint):
    (tmp_path / "arcs.csv").write_text(text)
    assert complaint in check(tmp_path / "arcs.csv")[0].message


def test_a_stray_byte_in_utf8_is_not_taken_for_a_code_page(tmp_path):
    (tmp_path / "arcs.csv").write_bytes(
        "from,to,min,max\nDépôt,B,1,2\n".encode() + b"B,Caf\xe9,1,2"
    )
    assert "Line 3 is not in UTF-8" in check(tmp_path / "arcs.csv")[0].message


def test_a_file_name_stands_in_for_a_sheet_name(tmp_path):
    arcs = write(tmp_path / "network.xlsm", Sheet1=ARCS, Sheet2=[])
    for name in ("Intervals.xlsx", "Trips - Intervals (2).xlsx"):
        assert (
            solve(load(arcs, write(tmp_path / name, Sheet1=INTERVALS)), "A", "C").worst_case
            == A_TO_C
        )
    assert (
        "not clear which" in check(arcs, write(tmp_path / "more.xlsx", Sheet1=INTERVALS))[0].message
    )


def test_content_counts_and_not_the_extension(tmp_path):
    (tmp_path / "a.xlsx").write_bytes((FIXTURES / "messy" / "formula_calculated.xls").read_bytes())
    assert load(tmp_path / "a.xlsx").nodes
    assert load(write(tmp_path / "b.csv", Arcs=ARCS)).nodes == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (None, "no file at"),
        (b"", "is empty"),
        (b"%PDF-1.4\n", "not a workbook"),
        (b"<html><table>", "not a workbook"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00", "not a workbook"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ((FIXTURES / "messy" / "clean.xlsx").read_bytes()[:3000], "damaged"),
        ((FIXTURES / "messy" / "formula_calculated.xls").read_bytes()[:3000], "damaged"),
    ],
    ids=range(8),
)
def test_unusable_files(tmp_path, content, complaint):
    if content is not None:
        (tmp_path / "a.xlsx").write_bytes(content)
    (finding,) = check(tmp_path / "a.xlsx")
    assert (finding.severity, finding.file) == ("error", "a.xlsx")
    assert complaint in finding.message


def test_hidden_rows_are_read_with_a_notice(tmp_path):
    def hide(workbook):
        workbook["Intervals"].row_dimensions[2].hidden = True

    problem = load(write(tmp_path / "a.xlsx", hide, Arcs=ARCS, Intervals=INTERVALS))
    assert solve(problem, "A", "C").worst_case == A_TO_C
    assert "Hidden" in said(problem.findings, "info")["Intervals!A2"]


@pytest.mark.parametrize("height", [90, 3_000, 40_000, 77_000, 1_048_576])
def test_a_sheet_is_sparse_from_one_width_on(height):
    room = 6 + sheet_xml._HARMLESS_BLANKS
    widest = min(room // height, 16_383)
    for width in (1, 9, 25, 26, 27, 52, 53, 300, 702, 703, 2_000, 16_384, widest, widest + 1):
        cell = f'<worksheet><row r="{height}"><c r="{cell_name(height, width)}"/></row>'
        assert sheet_xml.SheetXml(cell.encode()).is_sparse() == (height * width > room)


def test_a_wrong_stored_size_and_a_far_cell(tmp_path):
    def stray(workbook):
        workbook["Arcs"]["XFD1048576"] = "x"

    for adjust in (None, stray):
        path = write(tmp_path / "a.xlsx", adjust, Arcs=ARCS)
        assert (
            load(
                edit_xml(path, rb'dimension ref="[^"]*"', b'dimension ref="A1:B2"')
            ).network.arc_count
            == 3
        )


def test_formats_of_real_cells(tmp_path):
    def formats(workbook):
        workbook["Intervals"]["E2"].number_format = "0%"
        workbook["Arcs"]["D3"].number_format = "h:mm"

    arcs = [
        *ARCS[:2],
        ["B", "C", datetime.time(0, 10), 1.25],
        ["C", "D", 0, datetime.timedelta(hours=30)],
    ]
    intervals = [[*INTERVALS[0][:4], "p_max (%)"], INTERVALS[1]]
    problem = load(write(tmp_path / "a.xlsx", formats, Arcs=arcs, Intervals=intervals))
    assert solve(problem, "A", "D").worst_case == approx(73 + 1800 + 1800)


@pytest.mark.parametrize(("cached", "is_error"), [(None, True), (0.1, False)])
def test_a_librarys_placeholder_zero_is_no_result(tmp_path, cached, is_error):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        for name, rows in {"Arcs": ARCS, "Intervals": INTERVALS}.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.write_formula("E2", "=1/10", None, cached or 0)
    assert list(said(check(tmp_path / "a.xlsx"))) == ["Intervals!E2"] * is_error


def test_a_formula_that_gives_empty_text_is_a_blank(tmp_path):
    path = write(tmp_path / "a.xlsx", Arcs=[[*ARCS[0], "two_way"], [*ARCS[1], '=""']])
    assert said(check(path)).keys() == {"Arcs!E2"}
    assert (
        check(edit_xml(path, rb'<c r="E2".*?</c>', b'<c r="E2" t="str"><f>""</f><v></v></c>')) == []
    )


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_formats_keep_errors_times_merges_and_hidden_rows(suffix):
    findings = check(FIXTURES / f"awkward.{suffix}")
    assert said(findings).keys() == {"Arcs!D5"}
    assert said(findings, "info").keys() == {"Arcs!A3"}
    sound = load(FIXTURES / f"awkward_but_sound.{suffix}")
    assert solve(sound, "A", "C").worst_case == approx(73 + 1800)
    assert solve(sound, "A", "D").worst_case == approx(35)


def xlsb(path, rows):
    """The least that [MS-XLSB] asks of a workbook with one sheet, Arcs. None is #N/A."""

    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = b""
    for number, row in enumerate(rows):
        cells += record(0, struct.pack("<I13x", number))
        for column, value in enumerate(row):
            kind, body = (
                (3, b"\x2a")
                if value is None
                else (6, text(value))
                if isinstance(value, str)
                else (5, struct.pack("<d", value))
            )
            cells += record(kind, struct.pack("<I4x", column) + body)
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet = record(156, bytes(8) + text("rId1") + text("Arcs"))
    relation = '<Relationship Id="rId1" Type="x/worksheet" Target="worksheets/sheet1.bin"/>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "xl/workbook.bin", record(131) + record(143) + sheet + record(144) + record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{relation}</Relationships>")
        archive.writestr(
            "xl/worksheets/sheet1.bin",
            record(129) + size + record(145) + cells + record(146) + record(130),
        )
    return path


def test_xlsb(tmp_path):
    assert solve(load(xlsb(tmp_path / "a.xlsb", ARCS)), "A", "C").worst_case == 150
    broken = xlsb(tmp_path / "b.xlsb", [*ARCS, ["C", "D", 0, None]])
    assert "#N/A" in said(check(broken))["Arcs!D5"]


def test_limits(tmp_path, monkeypatch):
    bins = [["A", "B", step / 10, 100, 1] for step in range(limits.MOST_INTERVALS_AN_ARC + 1)]
    crowded = write(tmp_path / "a.xlsx", Arcs=ARCS, Intervals=[INTERVALS[0], *bins])
    assert "the limit is 500" in check(crowded)[0].message
    (tmp_path / "arcs.csv").write_text("from,to,min,max\n" + "a,b,1,2\n" * (limits.MOST_ROWS + 1))
    assert "beyond the limit" in check(tmp_path / "arcs.csv")[0].message
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2 * crowded.stat().st_size)
    assert "when unpacked" in check(crowded)[0].message
