"""Time a change of a place, the level or a filter in the real window, and how long it stands still.

    python benchmarks/window.py [FILE...]

Without files, a log of 4.5 million rows is simulated. The window is drawn off screen.
"""

import os
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import logs
import numpy as np
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication
from speed import report, start_the_table

from drspp_gui.inputs import read_window
from drspp_gui.ui.main_window import MainWindow

CHANGES = 10


def answered(session, action):
    """The seconds until the answer is on show, and the longest between two turns of the screen."""
    loop = QEventLoop()
    moments = [time.perf_counter()]

    def tick():
        moments.append(time.perf_counter())
        if not session.jobs.message:
            loop.quit()

    timer = QTimer(interval=5, timeout=tick)
    timer.start()
    action()
    loop.exec()
    assert session.state.is_fresh, session.state.failures
    return moments[-1] - moments[0], np.diff(moments).max()


def changes(session, what):
    """Places are drawn from those that the log has seen."""
    random = np.random.default_rng(0)
    problem = session.state.files.problem
    for number, arc in enumerate(random.choice(problem.arc_samples.subject, CHANGES)):
        query = session.state.request.query
        place = int(problem.network.tail[arc])
        hours = read_window(f"Mon-Fri {6 + number:02}:00-{8 + number:02}:00", problem.almanac)
        dates = read_window(f"last {number + 2} weeks", problem.almanac)
        yield {
            "filter of hours": partial(session.edit, when=hours),
            "filter of dates": partial(session.edit, when=dates),
            "From": partial(session.ask, replace(query, source=place)),
            "To": partial(session.ask, replace(query, target=place)),
            "level": partial(session.choose_goal, level=0.8 + number / 101),
        }[what]


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    start_the_table()
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        files = list(map(Path, sys.argv[1:])) or [logs.simulate(Path(folder, "log.csv"))]
        application = QApplication([])
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        window.open_example("town")  # so that opening the files does not include the imports
        session = window.workspace.session
        answered(session, application.processEvents)
        opening, standstill = answered(session, partial(window.open_files, files))
        report("Opening", f"{opening:.1f} s, standing still for {standstill:.2f} s", "", None)
        for what in ("From", "To", "level", "filter of hours", "filter of dates"):
            runs = [answered(session, change) for change in changes(session, what)]
            seconds = statistics.median(run[0] for run in runs)
            longest, standstill = np.max(runs, axis=0)
            measured = (
                f"{seconds / opening:.2f} × opening ({seconds:.2f} s, at most {longest:.2f} s), "
                f"standing still for {standstill:.2f} s"
            )
            report(f"Another {what}", measured, "0.2 ×", seconds <= opening / 5)
        session.jobs.shut_down()


if __name__ == "__main__":
    main()
