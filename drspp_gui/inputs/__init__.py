"""From the user's files to a Problem. The other layers use only the names that are listed here.

A row passes upwards through the sub-packages, and each imports only from those before it:

    schema → formats → text → tables → networks, logs, slips → sheets → reader.py
"""

from drspp_gui.inputs.collect import Input
from drspp_gui.inputs.draft import Draft
from drspp_gui.inputs.formats.frames import Frames, is_frame
from drspp_gui.inputs.formats.grid import GUARDED, Grid
from drspp_gui.inputs.hints import Hints, Use, signature, table_key
from drspp_gui.inputs.jobs.reading import job_headers, read_jobs
from drspp_gui.inputs.logs.trial import Trial
from drspp_gui.inputs.networks.from_graph import graph_sheets
from drspp_gui.inputs.project import (
    SUFFIX,
    Project,
    SavedQuery,
    is_project,
    project_bytes,
    read_project,
)
from drspp_gui.inputs.reader import Reading, read_grids
from drspp_gui.inputs.rereading import read_files
from drspp_gui.inputs.schema.choices import (
    DATE_OF,
    IGNORE,
    Role,
    checked_roles,
    takes_plans_for_facts,
)
from drspp_gui.inputs.schema.headers import read_headers, sheet_named
from drspp_gui.inputs.schema.sheets import (
    ARCS,
    GUIDE,
    KNOWN_SETTINGS,
    NUMERIC,
    SAMPLES,
    SHEETS,
    SIDE_SHEETS,
    Column,
    Sheet,
)
from drspp_gui.inputs.sheets.settings import checked_settings
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed, names_its_rows
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.text.date_words import day_number
from drspp_gui.inputs.text.limits import GivenLimits, read_limits
from drspp_gui.inputs.text.public_holidays import countries_with_holidays
from drspp_gui.inputs.text.routes import amended, named_query, path_arcs, path_nodes
from drspp_gui.inputs.text.rules import HIDDEN_ROWS, read_rules
from drspp_gui.inputs.text.typed import read_cost, read_level
from drspp_gui.inputs.text.windows import read_clock, read_window

__all__ = [
    "ARCS",
    "DATE_OF",
    "GUARDED",
    "GUIDE",
    "HIDDEN_ROWS",
    "IGNORE",
    "KNOWN_SETTINGS",
    "NUMERIC",
    "SAMPLES",
    "SHEETS",
    "SIDE_SHEETS",
    "SUFFIX",
    "Column",
    "Draft",
    "Frames",
    "GivenLimits",
    "Grid",
    "Hints",
    "Input",
    "Project",
    "Reading",
    "Role",
    "SavedQuery",
    "Sheet",
    "Table",
    "Trial",
    "Use",
    "amended",
    "checked_roles",
    "checked_settings",
    "countries_with_holidays",
    "day_number",
    "graph_sheets",
    "has_cost",
    "is_frame",
    "is_project",
    "is_timed",
    "job_headers",
    "named_query",
    "names_its_rows",
    "path_arcs",
    "path_nodes",
    "project_bytes",
    "read_clock",
    "read_cost",
    "read_files",
    "read_grids",
    "read_headers",
    "read_jobs",
    "read_level",
    "read_limits",
    "read_project",
    "read_rules",
    "read_window",
    "sheet_named",
    "signature",
    "table_key",
    "takes_plans_for_facts",
]
