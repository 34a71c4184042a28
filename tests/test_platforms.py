"""Other platforms' ways, as closely as this one can show them."""

import os
import re
import runpy
import subprocess
import sys
import threading

import pytest
from helpers import ARCS, ROOT, drspp, hard_sheets, problem_of, write
from pypdf import PdfReader

import drspp_gui
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.solvers import cbc


def test_an_input_may_be_replaced_while_it_is_read(tmp_path):
    (path := tmp_path / "a é.csv").write_bytes(b"old\r\n\x1a.")
    with open_shared(path) as file:
        path.rename(tmp_path / "backup")
        path.write_bytes(b"new")
        assert file.read() == b"old\r\n\x1a."
    with pytest.raises(FileNotFoundError):
        open_shared(tmp_path / "absent")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has modes of sharing")
def test_a_file_is_read_while_it_is_held_as_excel_holds_it_on_onedrive(tmp_path):
    import _winapi  # noqa: PLC2701

    path, read_write_delete = tmp_path / "a.csv", 0xC0010000
    path.write_text("from,to,min,max\nA,B,1,2\nB,C,1,2\n")
    handle = _winapi.CreateFile(str(path), read_write_delete, 1, 0, 3, 0, 0)
    try:
        with pytest.raises(PermissionError):
            path.read_bytes()
        assert drspp_gui.load(path).nodes == list("ABC")
    finally:
        _winapi.CloseHandle(handle)


def test_a_cancelled_cbc_hands_over_its_route(monkeypatch):
    outcomes, cancel, read, bound_in = [], threading.Event(), cbc._read_outcome, cbc._bound_in

    def cancel_once_it_branches(log):
        if "branching on" in log:
            cancel.set()
        return bound_in(log)

    monkeypatch.setattr(cbc, "_SECONDS_AFTER_CANCEL", 20)  # a busy machine is no failure
    monkeypatch.setattr(cbc, "_bound_in", cancel_once_it_branches)
    monkeypatch.setattr(cbc, "_read_outcome", lambda *a: outcomes.append(read(*a)) or outcomes[-1])
    result = drspp_gui.solve(
        problem_of(**hard_sheets()), "0_0", "23_23", cancel=cancel, time_limit=90
    )
    assert result.status == "cancelled" and outcomes[0].x is not None


def test_the_editable_install_survives_a_legacy_code_page(tmp_path):
    (packages := tmp_path / "Łódź" / ".venv" / "Lib" / "site-packages").mkdir(parents=True)
    (root := packages.parents[2]).joinpath("probe.py").write_text("")
    (packages / "_drspp_gui.pth").write_text(str(root), encoding="utf-8")
    runpy.run_path(ROOT / "run.py")["point_to_the_source"](root / ".venv", root)
    legacy = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    code = "import site, sys; site.addsitedir(sys.argv[1]); import probe"
    subprocess.run([sys.executable, "-c", code, packages], env=legacy, check=True)


@pytest.mark.skipif(sys.platform != "linux", reason="takes the fonts away through fontconfig")
def test_a_report_needs_no_installed_font_and_names_what_it_cannot_draw(tmp_path):
    (config := tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    path = write(
        tmp_path / "a.xlsx", Arcs=[ARCS[0], ["Køge", "Москва", 1, 2], ["Køge", "東京", 1, 2]]
    )
    asked = "--from", "Køge", "--to", "Москва", "-o", tmp_path / "r.pdf"
    run = drspp("solve", path, *asked, FONTCONFIG_FILE=str(config))
    text = " ".join(PdfReader(tmp_path / "r.pdf").pages[0].extract_text().split())
    assert run.returncode == 0 and "Take Køge → Москва" in text
    assert "can draw 1 name, such as “東京”" in run.stderr


def test_files_that_macos_hands_over_open_together():
    code = """
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from drspp_gui.ui.application import Application
application = Application()
application.files_dropped.connect(lambda files: (print(*files), application.quit()))
for name in ("a.csv", "b.csv"):
    application.sendEvent(application, QFileOpenEvent(name))
application.exec()"""
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, timeout=60)
    assert run.stdout.split() == [b"a.csv", b"b.csv"]


def test_help_and_manual_quote_as_cmd_exe_understands():
    helps = (drspp(command, "--help").stdout for command in ("solve", "compare", "matrix"))
    pages = (page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    commands = [line for page in pages for line in page.splitlines() if line.startswith("drspp ")]
    for text in (*helps, *commands):
        unquoted = re.sub(r'"[^"]*"', "", text)
        assert ">" not in unquoted and " '" not in unquoted, text
