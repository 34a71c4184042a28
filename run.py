"""Set up DRSPP in its own environment, and start it.

python run.py               open the window
python run.py solve FILE    or any other drspp command
python run.py test          run the tests
python run.py lint          run ruff, mypy and the check of the layers
python run.py build         make the desktop program, and archive it
"""

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
COMPILED = "duckdb,highspy,numpy,PySide6_Essentials,python-calamine,scipy"
SUPPORTED = "64-bit Python 3.11 to 3.14 on Windows 10, macOS 14 or Linux with glibc 2.34, and later"
IN_PARALLEL = ("--numprocesses", "auto", "--dist", "worksteal")
EXTRAS = {"test": "[test]", "lint": "[lint]", "build": "[build]"}


def call(*command: object) -> int:
    """Set-up talks on standard error, so that a first `solve --json` prints only JSON."""
    return subprocess.call([str(part) for part in command], cwd=ROOT, stdout=sys.stderr)


def system() -> str:
    libc = " ".join(platform.libc_ver()).strip()
    name = (
        f"macOS {platform.mac_ver()[0]}" if sys.platform == "darwin" else libc or platform.system()
    )
    return f"Python {platform.python_version()} on {name}, {platform.machine()}"


def point_to_the_source(environment: Path, root: Path) -> None:
    """pip writes the path in UTF-8, and Python reads it in the local code page. Use only dots."""
    for link in environment.rglob("*drspp_gui.pth"):
        link.write_text(os.path.relpath(root, link.parent) + "\n", encoding="ascii")


def prepare(extra: str) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT) + extra.encode()).hexdigest()
    stamp = ENVIRONMENT / f"ready-{digest[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting up. This takes a minute or two, once.", file=sys.stderr, flush=True)
    has_pip = PYTHON.exists() and call(PYTHON, "-c", "import pip") == 0
    if not has_pip and call(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv.")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    install += ["--only-binary", COMPILED, "--editable", f".{extra}"]
    if call(*install, "-c", "constraints.txt"):
        print(
            f"The tested versions could not be installed for {system()}. Trying others.",
            file=sys.stderr,
        )
        if call(*install):
            sys.exit(
                f"The packages could not be installed for {system()}. Either the network is down, "
                f"or they are not made for it. They are for {SUPPORTED}."
            )
    point_to_the_source(ENVIRONMENT, ROOT)
    stamp.touch()


def lint() -> int:
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]
    return max(abs(call(PYTHON.with_name(tool), *options)) for tool, *options in checks)


def test(options: list[str]) -> int:
    # Many tests start the program, and some machines are set never to keep compiled code.
    call(PYTHON, "-m", "compileall", "-q", "drspp_gui")
    return subprocess.call([PYTHON, "-m", "pytest", *IN_PARALLEL, *options], cwd=ROOT)


def build() -> int:
    failed = call(PYTHON, "-m", "PyInstaller", "--noconfirm", "build.spec")
    if failed:
        return failed
    _, version = subprocess.check_output(
        [PYTHON, "-m", "drspp_gui", "--version"], text=True
    ).split()
    name = ROOT / "dist" / f"drspp-{version}-{platform.system()}-{platform.machine()}".lower()
    kind = "zip" if os.name == "nt" else "gztar"  # tar keeps permissions and links
    content = "DRSPP.app" if sys.platform == "darwin" else "drspp"
    print(shutil.make_archive(str(name), kind, ROOT / "dist", content))
    return 0


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit(f"DRSPP needs Python 3.11 or later, and this is {platform.python_version()}.")
    command = arguments[0] if arguments else ""
    prepare(EXTRAS.get(command, ""))
    if command in ("lint", "build"):
        return lint() if command == "lint" else build()
    if command == "test":
        return test(arguments[1:])
    program = [str(PYTHON), "-m", "drspp_gui", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, program)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the program to answer
    return subprocess.call(program)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
