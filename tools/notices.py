"""The licences of everything that the desktop program carries."""

import itertools
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from compiled_in import compiled_in, standard_terms
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PREFACE = """DRSPP carries the software listed below.

Qt and PySide6 are used, unchanged, under the GNU Lesser General Public License, version 3. They are
shared libraries in the folder _internal/PySide6, which you may replace with your own builds. Their
source is at https://download.qt.io/official_releases/. CBC is a separate program under the Eclipse
Public License, and its source is at https://github.com/coin-or/Cbc.

This software is based in part on the work of the Independent JPEG Group, and of the FreeType Team.
"""


def distributions(name, found):
    for line in metadata.requires(name) or ():
        wanted = Requirement(line)
        if wanted.name not in found and (
            not wanted.marker or wanted.marker.evaluate({"extra": ""})
        ):
            found[wanted.name] = metadata.distribution(wanted.name)
            distributions(wanted.name, found)
    return found


def system_licences(libraries):
    """Debian's copyright files for the system libraries that were collected."""
    if not shutil.which("dpkg"):
        return []
    names = [f"*/{Path(path).name}" for path in libraries if path.startswith(("/lib", "/usr/lib"))]
    owners = subprocess.run(["dpkg", "-S", *names], capture_output=True, text=True).stdout
    packages = sorted(set(re.findall(r"^([\w.+-]+):", owners, re.MULTILINE)))
    return [(package, Path("/usr/share/doc", package, "copyright")) for package in packages]


def notices(libraries):
    files = [
        ("Qt and PySide6", path) for path in sorted((ROOT / "resources" / "licences").iterdir())
    ]
    files.append(("DejaVu fonts", ROOT / "resources" / "fonts" / "LICENSE.txt"))
    homes = sysconfig.get_path("stdlib"), sys.base_prefix
    files += [("Python", Path(home, "LICENSE.txt")) for home in homes]
    parts = [PREFACE]
    bootloader = {"PyInstaller": metadata.distribution("pyinstaller")}
    for name, package in sorted(distributions("drspp-gui", bootloader).items()):
        about = package.metadata
        terms = about["License-Expression"] or (about["License"] or "see below").splitlines()[0]
        parts.append(f"{name} {package.version}: {terms}")
        own = [
            f
            for f in package.files
            if re.search("licen[cs]e|copying|notice", f.name, re.IGNORECASE)
        ]
        files += [(name, Path(f.locate())) for f in own if f.suffix not in (".py", ".pyc")]
    inner = compiled_in()
    for carrier, own in inner.items():
        parts.append(f"\nCompiled into {carrier}, under the standard licences at the end:")
        parts += [f"    {part.name}: {part.licence}. Copyright {part.owners}" for part in own]
    texts = {}
    for name, path in [*files, *system_licences(libraries)]:
        if path.is_file():
            texts.setdefault(
                path.read_text(encoding="utf-8", errors="replace"), f"{name}: {path.name}"
            )
    for name, text in standard_terms(itertools.chain(*inner.values())):
        texts[text] = f"The standard licence {name}"
    return "\n".join(
        [*parts, *(f"\n{'=' * 78}\n{title}\n\n{text}" for text, title in texts.items())]
    )
