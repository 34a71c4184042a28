"""What a choice of columns would give, in words and as a few rows."""

from collections.abc import Sequence

import numpy as np

from drspp_gui.content.accounts import FATE_WORDS
from drspp_gui.inputs import Draft, Grid, Trial, has_cost, is_timed
from drspp_gui.loading import Loaded
from drspp_gui.model.codes import DOUBTS_ABOUT_COLUMNS, Code
from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.names import amount, counted, name_text
from drspp_gui.model.settings import Settings
from drspp_gui.model.spoken import spoken
from drspp_gui.model.window import CLOCK_ONLY, DATE_ONLY, DAY, clock_text, date_text

TRIAL_HEADERS = ("Row", "Trip", "Left", "Took")
_TRIPS_SHOWN = 4
_LOSSES_SHOWN = 2


def trial_text(trial: Trial) -> str:
    rows = counted(len(trial.rows), "row")
    text = f"{trial.used:,} of {'the first ' * trial.is_partial}{rows} would be used"
    if "node" in trial.rows:
        text += f", for {counted(len(trial.trips.value), 'leg')}"
    fates = [f"{count:,} {FATE_WORDS[fate]}" for fate, count in trial.rows.fates.most_common()]
    return f"{text}. Left out: {', '.join(fates)}." if fates else f"{text}."


def trial_rows(trial: Trial) -> list[tuple[str, ...]]:
    """The first trips, and the first row that is lost for each of a few reasons."""
    trips = trial.trips
    shown: list[tuple[str, ...]] = [
        (str(row), _lane(trial, subject), _moment(time, trips.precision), _cost(value, trial.unit))
        for row, subject, time, value in zip(
            trips.row[:_TRIPS_SHOWN], trips.subject, trips.time, trips.value, strict=False
        )
    ]
    losses = trial.rows.first_losses()[:_LOSSES_SHOWN]
    return shown + [(str(row), f"Left out. {reason}", "", "") for row, reason in losses]


def _lane(trial: Trial, subject: int) -> str:
    cells = trial.trips.subjects
    roles = ("from", "to") if cells.has("from") else ("arc", "name", "path")
    return " → ".join(name_text(cells.raw(role)[subject]) for role in roles if cells.has(role))


def _moment(time: float, precision: int) -> str:
    if np.isnan(time):
        return ""
    day = date_text(time // DAY)
    clock = clock_text(int(time % DAY // 60))
    return {DATE_ONLY: day, CLOCK_ONLY: clock}.get(precision, f"{day} {clock}")


def _cost(value: float, unit: str) -> str:
    if np.isnan(value):
        return ""
    return spoken(value, unit) if unit else amount(value)


def _example(trial: Trial) -> str:
    if not len(trial.trips.value):
        return ""
    row, lane, _, cost = trial_rows(trial)[0]
    return f" Row {row} would say that {lane or 'the trip'} took {cost}."


def draft_of(loaded: Loaded, grid: Grid) -> Draft:
    table = next((table for table in loaded.tables if table.grid is grid), None)
    return Draft(grid, table, is_understood=loaded.problem is not None)


def grid_meant_by(finding: Finding, grids: Sequence[Grid]) -> Grid | None:
    own = (g for g in grids if g.file == finding.file and finding.sheet in (None, g.name))
    return next((grid for grid in own if not grid.is_empty), None)


def proposed_flags(loaded: Loaded, settings: Settings) -> list[Finding]:
    """For the first table whose columns are in doubt."""
    errors = [finding for finding in loaded.findings if finding.severity == "error"]
    doubts = (finding for finding in errors if finding.code in DOUBTS_ABOUT_COLUMNS)
    grid = next(filter(None, (grid_meant_by(doubt, loaded.grids) for doubt in doubts)), None)
    draft = grid and draft_of(loaded, grid)
    if not grid or not draft or not draft.is_plain or len(draft.roles) < 2:
        return []
    trial = draft.trial(settings)
    message = "If this reading is right, add it to the command: "
    if errors[0].code == Code.TOO_MANY_FAULTY_ROWS:
        message = "The columns were read as these flags say. If one is wrong, correct and add it: "
    elif trial:
        message = f"With the following flags, {trial_text(trial)}{_example(trial)} "
        message += "Correct them if need be, and add them: "
    elif is_timed(draft.roles.values()) and not has_cost(draft.roles.values()):
        message = "No column seems to say when a trip arrived, or how long it took. If one does, "
        message += "add --column arrival=HEADER or --column value=HEADER to these: "
    place = Place(grid.file, grid.name)
    return [Finding.of("warning", Code.COLUMNS_PROPOSED, message + draft.flags, place)]
