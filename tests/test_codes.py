"""Every finding has a code, and a code that has been published stays."""

import json
import re

import pytest
from helpers import ARCS, FIXTURES, ROOT, expected, read

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.model.codes import Code

SOURCE = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "drspp_gui").rglob("*.py"))


def test_published_codes_stay():
    assert set((FIXTURES / "codes.txt").read_text().split()) <= set(Code)


def test_every_code_is_in_use():
    assert {code.name for code in Code} == set(re.findall(r"\bCode\.([A-Z_]+)", SOURCE))


def test_no_logic_reads_a_message():
    assert re.findall(r"\.message\.[a-z]+\(|in \w+\.message\b|\.message ==", SOURCE) == []


def test_the_code_says_what_is_wrong_and_the_rest_of_many_share_it():
    intervals = [["from", "to", "p_max"], ["A", "B", 40], *[["A", "Q", 0.1]] * 30]
    findings = read(Arcs=ARCS, Intervals=intervals).findings
    assert [finding.code for finding in findings] == ["unknown-node"] * 21 + ["not-a-probability"]


def test_the_findings_of_faulty_workbooks_all_have_one():
    found = [
        f
        for name in expected(FIXTURES / "messy")
        if (FIXTURES / "messy" / name).is_file()
        for f in drspp.check(FIXTURES / "messy" / name)
    ]
    assert len(found) > 5 and {finding.code for finding in found} <= set(Code)


def test_the_json_has_it_even_for_wrong_usage(capsys):
    assert main(["solve", "missing.xlsx", "--json"]) == 1
    with pytest.raises(SystemExit):
        main(["solve", "--json"])
    answers = map(json.loads, capsys.readouterr().out.splitlines())
    assert [each["findings"][0]["code"] for each in answers] == ["file-not-found", "wrong-usage"]
