"""The manual's commands and examples run, and what it quotes is true."""

import contextlib
import re
import shlex
import shutil

import pytest
from helpers import DELIVERY, ROOT

import drspp_gui
from drspp_gui.cli import main
from drspp_gui.cli.arguments import parse
from drspp_gui.output.reference import code_reference, format_reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page, language):
    lines = (line for block in blocks(page, language) for line in block.splitlines())
    found = (
        re.match(r"(?:drspp|python run\.py) (?!test|lint|build)(\S.*)", line) for line in lines
    )
    return [words for match in found if match and (words := shlex.split(match[1], comments=True))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands(page, "sh")], ids=lambda p: p.name
)
def test_commands_run_and_print_the_figures_quoted(page, tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)
    for words in commands(page, "sh"):
        with (
            contextlib.suppress(SystemExit) if words == ["--version"] else contextlib.nullcontext()
        ):
            assert main(words) == 0, words
    printed = " ".join(capsys.readouterr().out.split())
    for figure in re.findall(
        r"(?<=[Aa]llow )\d+ min|\d+\.\d\d min", page.read_text(encoding="utf-8")
    ):
        assert figure in printed


def test_commands_too_long_to_run_here_are_at_least_valid():
    assert {parse(words).command for words in commands(ROOT / "docs" / "evidence.md", "text")} == {
        "study"
    }


def test_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DELIVERY, "deliveries.xlsx")
    exec("\n".join(blocks(ROOT / "docs" / "python.md", "python")), {})
    assert (tmp_path / "report.xlsx").exists()


def test_the_format_page_matches_the_schema():
    assert format_reference() in text_of("format.md")


def test_the_findings_page_lists_every_code():
    assert code_reference() in text_of("findings.md")


def test_every_public_name_is_documented():
    names = set(drspp_gui.__all__) - {"__version__", "Leg"}
    assert all(f"`{name}" in text_of("python.md") and hasattr(drspp_gui, name) for name in names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
