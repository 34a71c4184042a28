"""Start Qt, or say exactly what it lacks. Left to itself, Qt aborts the process."""

import ctypes
import os
import sys

from drspp_gui.output.saving import ExportError

# Each library, and the Debian package that holds it.
_FOR_DRAWING = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_INSTEAD = "Without the window: drspp solve FILE -o report.pdf (or python run.py solve FILE …)."
_application: list[object] = []  # keeps the one that we make alive


def _lacking(libraries: dict[str, str]) -> str | None:
    missing = {}
    for library, package in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing[library] = package
    if not missing:
        return None
    return (
        f"Qt needs system libraries that are not installed: {', '.join(missing)}.\n"
        f"On Debian or Ubuntu, run: sudo apt-get install {' '.join(missing.values())}"
    )


def _x11_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    if not failed:  # a server may reset when its last client leaves, so stay connected
        _application.append(connection)
    return not failed


def window_obstacle() -> str | None:
    """Why no window can be opened here, if so."""
    if sys.platform != "linux":
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "xcb")
    if platform != "xcb" or os.environ.get("WAYLAND_DISPLAY"):
        return _lacking(_FOR_DRAWING)
    if not os.environ.get("DISPLAY"):
        return f"There is no display to open the window on. Use a desktop, or ssh -X.\n{_INSTEAD}"
    lacking = _lacking(_FOR_DRAWING | _FOR_X11)
    if lacking:
        return lacking
    if not _x11_answers():
        return f"The display {os.environ['DISPLAY']} does not answer.\n{_INSTEAD}"
    return None


def start_for_drawing() -> None:
    """Fonts need an application object, but no display."""
    lacking = _lacking(_FOR_DRAWING) if sys.platform == "linux" else ""
    if lacking:
        raise ExportError(lacking)
    from PySide6.QtGui import QGuiApplication

    if QGuiApplication.instance() is None:
        # Elsewhere the native platform always works, and is the only one that finds the fonts.
        headless = ["-platform", "offscreen"] if sys.platform == "linux" else []
        _application.append(QGuiApplication(["drspp", *headless]))
