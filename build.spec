"""pyinstaller build.spec makes dist/drspp/. Qt stays dynamically linked, as the LGPL asks."""

# ruff: noqa: F821 (PyInstaller provides Analysis, EXE and the rest)
import re
import shutil
import subprocess
import sys
from pathlib import Path

root = Path(SPECPATH)
sys.path[:0] = [str(root), str(root / "tools")]

import pulp  # noqa: E402
from notices import notices  # noqa: E402
from PyInstaller.utils.hooks import collect_submodules, copy_metadata  # noqa: E402
from PySide6.QtCore import QSize  # noqa: E402
from PySide6.QtGui import QImageReader  # noqa: E402

from drspp_gui.solvers.cbc import executable  # noqa: E402
from drspp_gui.version import __version__  # noqa: E402

UNUSED_MODULES = ["tkinter", "readline", "matplotlib", "pandas", "PIL", "lxml", "setuptools"]
UNUSED_MODULES += ["pytest", "hypothesis", "mypy", "psutil", "rsome", "yaml", "pyarrow"]
UNUSED_MODULES += [
    f"scipy.{name}" for name in ("stats", "optimize", "integrate", "interpolate", "fft")
]
UNUSED_MODULES += [f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "OpenGL", "Test")]
UNUSED_FILES = re.compile(
    r"solverdir|translations|holidays.locale|opengl32sw|Qt6?(Qml|Quick|Pdf|Network|Virtual|EglFs)"
    r"|plugins.(egldevice|generic|tls|network)|q(eglfs|linuxfb|minimal|vnc|vkkhr|tiff|webp|pdf)",
    re.IGNORECASE,
)


def without_gtk():
    """Qt's GTK theme would bring the whole of GTK along, so its plugin is never looked at."""
    from PyInstaller.utils.hooks.qt import pyside6_library_info as qt

    collect = qt.collect_plugins
    qt.collect_plugins = lambda kind: [item for item in collect(kind) if "gtk" not in item[0]]


def icon(suffix):
    reader, path = (
        QImageReader(str(root / "resources" / "icon.svg")),
        Path(workpath) / f"drspp{suffix}",
    )
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(str(path)):
        raise SystemExit(f"Qt could not write {path.name}")
    return str(path)


def windows_version():
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)
    texts = {"FileDescription": "DRSPP", "ProductName": "DRSPP", "ProductVersion": __version__}
    table = info.StringTable("040904B0", [info.StringStruct(*item) for item in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language]
    )


without_gtk()
analysis = Analysis(
    [str(root / "drspp_gui" / "__main__.py")],
    pathex=[str(root)],
    datas=[
        *((str(root / folder), f"drspp_gui/{folder}") for folder in ("templates", "resources")),
        *copy_metadata("holidays"),  # it looks up its own version
    ],
    hiddenimports=["PySide6.QtSvg", "tzdata", *collect_submodules("holidays.countries")],
    excludes=UNUSED_MODULES,
)
binaries = [item for item in analysis.binaries if not UNUSED_FILES.search(item[0])]
datas = [item for item in analysis.datas if not UNUSED_FILES.search(item[0])]
cbc = executable()
binaries.append(
    (str(cbc.relative_to(Path(pulp.__file__).resolve().parents[1])), str(cbc), "BINARY")
)
notice = Path(workpath) / "THIRD-PARTY-NOTICES.txt"
notice.write_text(notices([source for _, source, _ in binaries]), encoding="utf-8")

common = {"exclude_binaries": True, "upx": False}
if sys.platform == "win32":
    common |= {"icon": icon(".ico"), "version": windows_version()}
modules = PYZ(analysis.pure)
programs = [EXE(modules, analysis.scripts, name="drspp", console=True, **common)]
if sys.platform in ("win32", "darwin"):  # a twin that opens no console
    programs.insert(0, EXE(modules, analysis.scripts, name="drspp-window", console=False, **common))
folder = COLLECT(*programs, binaries, datas, name="drspp", upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        [(notice.name, str(notice), "DATA")],
        name="DRSPP.app",
        icon=icon(".icns"),
        version=__version__,
        info_plist={
            "CFBundleExecutable": "drspp-window",  # PyInstaller would take the console twin
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeExtensions": suffixes,
                    "CFBundleTypeRole": "Viewer",
                    "LSHandlerRank": rank,
                }
                for suffixes, rank in ((["drspp"], "Owner"), (["*"], "Alternate"))
            ],
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
        },
    )

program_folder = Path(DISTPATH) / "drspp"
if sys.platform == "linux" and shutil.which("strip"):
    # Only these: stripping can break the libraries that wheels have patched.
    for pattern in ("libpython*", "python3*/lib-dynload/*.so", "_duckdb*.so"):
        for library in (program_folder / "_internal").glob(pattern):
            subprocess.run(["strip", "--strip-unneeded", library], check=True)
for path in (notice, root / "LICENSE", root / "README.md", root / "CHANGELOG.md", icon(".png")):
    shutil.copy(path, program_folder)
shutil.copytree(root / "docs", program_folder / "docs")
if sys.platform == "linux":
    shutil.copy(root / "resources" / "drspp.desktop", program_folder)
(program_folder / "VERSION").write_text(f"{__version__}\n")
