"""Time the built program's start page against a bare frozen PySide6 window, on X11.

python run.py build && xvfb-run -a -s -noreset python benchmarks/startup.py
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BARE = """from PySide6.QtWidgets import QApplication, QLabel
application = QApplication([]); window = QLabel("Bare", windowTitle="DRSPP")
window.resize(1366, 768); window.show(); application.exec()"""
SEARCH = ["xdotool", "search", "--onlyvisible", "--name", "^DRSPP$"]


def seconds_to_window(program):
    start = time.perf_counter()
    with subprocess.Popen([program]) as process:
        while subprocess.run(SEARCH, capture_output=True).returncode:
            assert process.poll() is None
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        process.kill()
    time.sleep(0.3)  # for the window to go
    return seconds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bare.py").write_text(BARE)
        subprocess.run(
            [sys.executable, "-m", "PyInstaller", "--log-level=ERROR", "bare.py"],
            cwd=folder,
            check=True,
        )
        programs = Path(__file__).parents[1] / "dist/drspp/drspp", Path(folder, "dist/bare/bare")
        runs = [list(map(seconds_to_window, programs)) for _ in range(11)]
    ours, bare = map(statistics.median, zip(*runs, strict=True))
    print(f"{ours / bare:.2f} × a bare window ({ours:.2f} s, {bare:.2f} s)")
