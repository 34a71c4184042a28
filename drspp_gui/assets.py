"""Find the files that ship with the program."""

from pathlib import Path

EXAMPLES = {
    "delivery": "A town's delivery network, with every kind of evidence (simulated)",
    "log": "A van fleet's trip log, by the time of day (simulated)",
    "freight": "Half a year of loads with carriers and promises, and tomorrow's (simulated)",
    "town": "A street map and a fleet's GPS pings (simulated)",
    "paper": "The four-node network of Ketkov, Prokopyev and Burashnikov",
    "commute": "A year of daily journey times, for backtests (simulated)",
}


def asset(folder: str, name: str) -> Path:
    """Installed and frozen copies hold the folders inside the package; a checkout, beside it."""
    package = Path(__file__).resolve().parent
    return (package if (package / folder).is_dir() else package.parent) / folder / name


def template(example: str | None = None) -> Path:
    suffix = ".zip" if example == "town" else ".xlsx"
    return asset("templates", f"{example or 'blank'}{suffix}")


def is_shipped(path: Path) -> bool:
    """Whether it lies among the examples, where nothing of the user's belongs."""
    return path.parent == template().parent
