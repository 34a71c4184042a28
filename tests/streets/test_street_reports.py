"""The town example in each output."""

import json

import numpy as np
import pypdf
import pytest
from helpers import drspp
from maps import write_map

from drspp_gui import assets

TOWN = assets.template("town")


def test_every_output_goes_by_street_names(tmp_path):
    outputs = [f"--output={tmp_path / f'a.{kind}'}" for kind in ("pdf", "geojson", "xlsx", "svg")]
    done = drspp("solve", TOWN, "--from", "Depot", "--to", "Hospital", "--on-time", 0.9, *outputs)
    assert done.returncode == 0, done.stderr
    assert "Birch Avenue → Meadow Street (3.5 km)" in done.stdout
    page = pypdf.PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert all(
        text in " ".join(page.split()) for text in ("Birch Avenue", "Unreliable", "Simulated")
    )
    route, *driven = json.loads((tmp_path / "a.geojson").read_text(encoding="utf-8"))["features"]
    steps = np.diff(route["geometry"]["coordinates"], axis=0) * (np.cos(np.radians(45)), 1)
    assert np.hypot(*steps.T).sum() * 111_195 == pytest.approx(
        route["properties"]["metres"], rel=1e-3
    )
    varying = {
        f["properties"]["street"] for f in driven if f["properties"]["reliability"] != "Steady"
    }
    assert "Hazel Avenue" in varying


def test_a_real_map_is_credited_and_its_names_stay_text(tmp_path):
    path = write_map(tmp_path / "a.osm", [([11, 12], {"name": "<b>=1+1 & Co"})])
    path.write_text(path.read_text().replace("simulated", "an editor"))
    outputs = "-o", tmp_path / "a.svg", "-o", tmp_path / "a.geojson"
    assert drspp("solve", path, "--from", 11, "--to", 12, *outputs).returncode == 0
    picture = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "© OpenStreetMap contributors, ODbL" in picture and "&lt;b&gt;=1+1 &amp; Co" in picture
    assert "OpenStreetMap" in json.loads((tmp_path / "a.geojson").read_bytes())["attribution"]


def test_the_example_can_be_saved(tmp_path):
    assert drspp("template", tmp_path / "a.xlsx", "--example", "town").returncode == 2
    assert drspp("template", tmp_path / "a.zip", "--example", "town").returncode == 0
    assert (tmp_path / "a.zip").read_bytes() == TOWN.read_bytes()
