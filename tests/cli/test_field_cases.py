"""Small simulated inputs, after faults seen in real files, and what has to come of each."""

import contextlib
import json

import pytest
from helpers import FIXTURES, expected
from pytest import approx

from drspp_gui.cli import main

FOLDERS = ["truth", "logs", "files", "journeys", "exports"]


@pytest.mark.parametrize(
    ("folder", "name"),
    [(folder, name) for folder in FOLDERS for name in expected(FIXTURES / folder)],
)
def test_case(folder, name, capsys):
    def run(case):
        with contextlib.chdir(FIXTURES / folder):
            status = main(
                [case.get("command", "solve"), *case["files"], *case.get("args", []), "--json"]
            )
        answer = json.loads(capsys.readouterr().out)
        return status, answer, [route["worst_case"] for route in answer.get("routes", [])]

    def mentioned(key, *severities):
        texts = (
            f"{f['message']} {f['sheet']}!{f['cell']}"
            for f in answer["findings"]
            if f["severity"] in severities
        )
        return key in case and case[key].lower() in " ".join(texts).lower()

    status, answer, figures = run(case := expected(FIXTURES / folder)[name])
    if "error" in case:
        assert status == 1 and mentioned("error", "error")
    elif "asks" in case:
        assert mentioned("asks", "error", "warning")
    elif not mentioned("or_asks", "error", "warning"):
        assert status == 0
        assert figures == approx(
            run(case["same_as"])[2] if "same_as" in case else case.get("worst_case", figures)
        )
        assert "nodes" not in case or answer["routes"][0]["nodes"] == case["nodes"]
        assert "notice" not in case or mentioned("notice", "warning", "info")
        if "has" in case:
            keys, least, most = case["has"]
            for key in keys.split("."):
                answer = answer[int(key) if key.isdigit() else key]
            assert least <= answer <= most
