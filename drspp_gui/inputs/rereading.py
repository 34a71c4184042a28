"""Read files again if they are written to meanwhile, since two versions would else be mixed."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from drspp_gui.inputs import reader
from drspp_gui.inputs.collect import Input
from drspp_gui.inputs.formats.sharing import CHANGED
from drspp_gui.inputs.formats.stamps import Stamps
from drspp_gui.inputs.hints import Hints
from drspp_gui.inputs.reader import Reading
from drspp_gui.model.codes import Code
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.settings import Overrides

_ATTEMPTS = 3
_SECONDS_BETWEEN = 0.3


def read_files(
    paths: Sequence[Input], overrides: Overrides, hints: Hints, control: Control
) -> Reading:
    on_disk = [path for path in paths if isinstance(path, Path)]
    has_a_pipe = any(path.exists() and not (path.is_file() or path.is_dir()) for path in on_disk)
    changed: list[str] = []
    for attempt in range(1 if has_a_pipe else _ATTEMPTS):
        if attempt:
            control.cancel.wait(_SECONDS_BETWEEN)
            control.step(f"{changed[0]} has changed, and is read again")
        stamps = Stamps(on_disk, control)
        try:
            reading = reader.read_files(paths, overrides, hints, control)
        except CancelledError:
            raise
        except Exception:  # two versions of a file can fail in any way
            changed = stamps.changed()
            if not changed:
                raise
        else:
            findings = reading.findings
            changed = [name for name in stamps.changed() if not _is_a_transcript(name, findings)]
            if not changed:
                return reading
            del reading  # it may be large
    errors = (Finding.of("error", Code.FILE_CHANGED, CHANGED, Place(name)) for name in changed)
    return Reading(None, tuple(errors), ())


def _is_a_transcript(name: str, findings: Iterable[Finding]) -> bool:
    """Unused text, such as the file that this very command's messages are sent to."""
    ignored = (finding.file or "" for finding in findings if finding.code == Code.FILE_IGNORED)
    is_unused = any(f"/{file}".replace("\\", "/").endswith(f"/{name}") for file in ignored)
    return is_unused and Path(name).suffix in ("", ".txt")
