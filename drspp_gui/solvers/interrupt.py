"""Press Ctrl+C for CBC, which then hands over its best route.

Windows sends that only to the sender's own console. So a second process of ours joins CBC's hidden
console for a moment. It runs this file alone, which therefore imports nothing of the package.
"""

import signal
import subprocess
import sys
from contextlib import suppress

FLAG = "--interrupt-solver"  # how the desktop program is told to be that process


def interrupt(process: subprocess.Popen[bytes]) -> None:
    if sys.platform != "win32":
        process.send_signal(signal.SIGINT)
    elif process.poll() is None:
        script = [FLAG] if getattr(sys, "frozen", False) else ["-I", "-S", __file__]
        command = [sys.executable, *script, str(process.pid)]
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(
                command, creationflags=subprocess.CREATE_NO_WINDOW, timeout=2, check=False
            )


def press_ctrl_c(process_id: int) -> None:
    if sys.platform == "win32":
        import ctypes

        kernel = ctypes.windll.kernel32
        kernel.FreeConsole()
        if kernel.AttachConsole(process_id):
            kernel.SetConsoleCtrlHandler(None, True)  # or it would end this process too
            kernel.GenerateConsoleCtrlEvent(0, 0)


if __name__ == "__main__":
    press_ctrl_c(int(sys.argv[1]))
