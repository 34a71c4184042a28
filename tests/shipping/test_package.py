"""The wheel and an install from git, each in a clean environment outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import venv

import pytest
from helpers import ROOT

pytestmark = pytest.mark.shipping
PROBE = """
import pathlib, sys, drspp_gui
from drspp_gui.assets import asset
home = pathlib.Path(drspp_gui.__file__).parent
assert pathlib.Path(sys.prefix).resolve() in home.resolve().parents
assert (home / "py.typed").exists() and asset("resources", "icon.svg").exists()
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_does_the_main_job(source, tmp_path):
    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, timeout=900)

    if source == "git" and not shutil.which("git"):
        pytest.skip("needs git")
    wanted = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT)
        (wanted,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", with_pip=True)
    tools = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(tools / "python", "-m", "pip", "install", "-c", ROOT / "constraints.txt", wanted)
    run(tools / "python", "-c", PROBE)
    run(tools / "drspp", "template", "a.xlsx", "--example", "paper")
    answer = run(
        tools / "drspp", "solve", "a.xlsx", "--method=mip", "-o", "r.xlsx", "-o", "r.pdf", "--json"
    )
    assert json.loads(answer)["routes"][0]["worst_case"] == 174
    assert (tmp_path / "r.xlsx").exists() and (tmp_path / "r.pdf").exists()
