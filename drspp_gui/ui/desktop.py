"""Open a file in the program that the desktop keeps for it."""

import os
import subprocess
import sys
from pathlib import Path

_POINTED_INTO_THE_BUNDLE = ("QT_PLUGIN_PATH", "QML2_IMPORT_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH")


def outside_environment() -> dict[str, str]:
    """The environment as the user had it. Our bundled libraries would break other programs."""
    environment = dict(os.environ)
    bundle = getattr(sys, "_MEIPASS", None)
    if bundle:
        for name in ("LD_LIBRARY_PATH", *_POINTED_INTO_THE_BUNDLE):
            environment.pop(name, None)
        original = environment.pop("LD_LIBRARY_PATH_ORIG", None)
        if original:
            environment["LD_LIBRARY_PATH"] = original
        folders = environment.get("PATH", "").split(os.pathsep)
        environment["PATH"] = os.pathsep.join(f for f in folders if not f.startswith(bundle))
        environment = {name: v for name, v in environment.items() if not name.startswith("_PYI_")}
    return environment


def launch(path: Path) -> None:
    """Raises OSError if there is no program to ask."""
    if sys.platform == "win32":
        import ctypes

        bundle = getattr(sys, "_MEIPASS", None)
        ctypes.windll.kernel32.SetDllDirectoryW(None)  # or the child searches our libraries first
        try:
            os.startfile(path.resolve())
        finally:
            ctypes.windll.kernel32.SetDllDirectoryW(bundle)
    else:
        opener = "open" if sys.platform == "darwin" else "xdg-open"
        quiet = subprocess.DEVNULL
        subprocess.Popen(
            [opener, path.resolve()],
            env=outside_environment(),
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            start_new_session=True,
        )
