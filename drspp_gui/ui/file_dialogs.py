"""Ask for files, starting where the user last was."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.widgets import tell

_INPUTS = (
    "Workbooks, logs, maps, networks and projects (*.drspp *.xlsx *.xlsm *.xls *.xlsb *.ods *.csv "
    "*.tsv *.txt *.gz *.zip *.parquet *.json *.jsonl *.ndjson "
    "*.pbf *.osm *.osh *.bz2 *.gpx *.tntp *.graphml *.geojson *.xml *.html);;All files (*)"
)
_OUTPUTS = {
    ".xlsx": "Excel workbook",
    ".pdf": "PDF",
    ".png": "PNG image",
    ".svg": "SVG image",
    ".geojson": "GeoJSON",
    ".csv": "CSV",
    ".lp": "Solver model",
    ".mps": "Solver model",
    ".zip": "Zip",
    ".drspp": "DRSPP project",
}


def ask_to_open(parent: QWidget, preferences: Preferences, title: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(preferences.folder("open")), _INPUTS)
    return list(map(Path, names))


def ask_for_folder(parent: QWidget, preferences: Preferences) -> Path | None:
    name = QFileDialog.getExistingDirectory(
        parent, "Open a folder", str(preferences.folder("open"))
    )
    return Path(name) if name else None


def ask_to_save(parent: QWidget, preferences: Preferences, title: str, name: str) -> Path | None:
    suffix = Path(name).suffix
    start = str(preferences.folder("save") / name)
    chosen, _ = QFileDialog.getSaveFileName(parent, title, start, f"{_OUTPUTS[suffix]} (*{suffix})")
    if not chosen:
        return None
    path = Path(chosen)
    preferences.remember("folder/save", str(path.parent))
    if path.suffix.lower() != suffix:
        path = path.with_name(path.name + suffix)
        if path.exists():  # the dialog has not asked about this one
            tell(parent, title, f"{path.name} exists already. Type its whole name to replace it.")
            return None
    return path
