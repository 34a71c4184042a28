"""However a file is mangled, reading it ends in an answer or a finding."""

import io
import random
import re
import zipfile

import pytest
from helpers import FIXTURES

from drspp_gui import check
from drspp_gui.inputs.formats import opening

ROUNDS = 60
SCRAPS = [b"", b"\0", b'"', b"<", b">", b",", b"\n", b"-1", b"1e999", b"9" * 30, b"\xff", b"null"]
SAMPLES = [
    *(f"files/{name}" for name in ("html_called_xls.xls", "xml_2003.xls", "town_net.tntp")),
    *(f"files/{name}" for name in ("streets.graphml", "lines.geojson", "gmns/link.csv")),
    *(f"files/{name}" for name in ("matrix.xlsx", "unit_in_number_format.xlsx", "units_row.csv")),
    *(f"files/{name}" for name in ("range_in_one_cell.csv", "reverse_cost.csv")),
    *(f"logs/{name}.csv" for name in ("stop_events", "with_offsets", "speed_and_length")),
    "awkward.ods",
]


def mutated(content, chance):
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as old:
            members = {name: old.read(name) for name in old.namelist()}
        name = chance.choice([n for n in members if re.search(r"sheet\d|content.xml|styles", n)])
        members[name] = mutated(members[name], chance)
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as new:
            for name, member in members.items():
                new.writestr(name, member)
        return packed.getvalue()
    for _ in range(chance.randint(1, 3)):
        words = list(re.finditer(rb"[\d.]+" if chance.random() < 0.5 else rb"\w+|\W", content))
        start, end = chance.choice(words).span() if words else (0, 0)
        scrap = chance.choice([*SCRAPS, *(word[0] for word in words[::40])])
        content = content[:start] + scrap + content[end:] * (chance.random() < 0.95)
    return content


@pytest.mark.parametrize(
    ("name", "is_long"), [*((name, False) for name in SAMPLES), ("logs/clean.csv", True)]
)
def test_no_traceback(name, is_long, tmp_path, monkeypatch):
    if is_long:
        monkeypatch.setattr(opening, "LONG_FILE_BYTES", 200)
    original, chance = (FIXTURES / name).read_bytes(), random.Random(name)
    if name.endswith(".csv"):
        original = b"".join(original.splitlines(keepends=True)[:40])
    path, refused = tmp_path / name.rpartition("/")[2], 0
    for _ in range(ROUNDS):
        path.write_bytes(mutated(original, chance))
        refused += any(finding.severity == "error" for finding in check(path))
    assert refused  # or the mutations never reached the parser
