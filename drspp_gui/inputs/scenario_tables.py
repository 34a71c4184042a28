"""Part the rows of scenarios from those of the base, so that the base is read without them."""

from collections import defaultdict

import numpy as np

from drspp_gui.inputs.schema.sheets import ARCS
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.model.arrays import Bools
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.scenarios import BASE

Tables = dict[str, list[Table]]  # by their sheet's name
_SHEETS = ("Arcs", "Intervals", "Paths")


def take_out_scenarios(tables: Tables, has_a_map: bool, log: FindingLog) -> dict[str, Tables]:
    """By each one's name, as it is first spelt."""
    labels = {
        table: Cells(table, UnitLedger("", log), log).names("scenario").tolist()
        for sheet in _SHEETS
        for table in tables[sheet]
        if "scenario" in table.columns
    }
    base = {"", name_key(BASE)}
    if not (has_a_map or tables["Samples"]):  # which would give the network
        base |= _in_place_of_a_base(tables["Arcs"], labels, log)
    spellings: dict[str, str] = {}
    scenarios: dict[str, Tables] = defaultdict(lambda: defaultdict(list))
    for table, names in labels.items():
        keys = np.array(list(map(name_key, names)))
        for name in dict.fromkeys(names):
            spellings.setdefault(name_key(name), name)
        for key in dict.fromkeys(keys.tolist()):
            if key not in base:
                scenarios[spellings[key]][table.sheet.name].append(table.only(keys == key))
        is_of_the_base = np.isin(keys, list(base))
        has_another_base = len(tables[table.sheet.name]) > 1 or has_a_map or tables["Samples"]
        if table.sheet is ARCS and keys[0] not in base and has_another_base:
            _report_unnamed(table, keys == "", log)
            is_of_the_base &= keys != ""
        _keep_only(table, is_of_the_base, tables)
    _share_out_terms(tables, list(scenarios.values()))
    return dict(scenarios)


def _report_unnamed(table: Table, rows: Bools, log: FindingLog) -> None:
    """On a sheet of what-ifs, a blank more likely means the same as above than the base."""
    message = f"This row has no scenario, unlike those above it. Type its name, or {BASE}."
    log.add_alike(
        "error",
        Code.CELL_BLANK,
        np.flatnonzero(rows),
        lambda row: table.origins.place(row, "scenario"),
        lambda row: message,
    )


def _in_place_of_a_base(
    arcs: list[Table], labels: dict[Table, list[str]], log: FindingLog
) -> set[str]:
    """The first scenario, if every row of Arcs has one."""
    keys = {name_key(name) for table in arcs for name in labels.get(table, [""])}
    if not keys or keys & {"", name_key(BASE)}:
        return set()
    first = labels[arcs[0]][0]
    if len(keys) > 1:
        message = (
            f"Every row has a scenario, so the first, {quoted(first)}, is taken for the base. To "
            "choose another, leave its cells blank."
        )
        log.add("warning", Code.SCENARIO_READ, arcs[0].origins.place(0, "scenario"), message)
    return {name_key(first)}


def _keep_only(table: Table, rows: Bools, tables: Tables) -> None:
    own = tables[table.sheet.name]
    place = own.index(table)
    own[place : place + 1] = [table.only(rows)] if rows.any() else []


def _share_out_terms(tables: Tables, scenarios: list[Tables]) -> None:
    """A row of Terms goes where a row of Paths has its name."""
    of_the_base = _path_names(tables["Paths"])
    for table in list(tables["Terms"]) if scenarios else ():
        keys = np.array(list(map(name_key, table.cells[:, table.columns["name"]])))
        is_given_away = np.zeros(len(table), bool)
        for scenario in scenarios:
            is_own = np.isin(keys, _path_names(scenario["Paths"]))
            scenario["Terms"] += [table.only(is_own)] if is_own.any() else []
            is_given_away |= is_own
        _keep_only(table, ~is_given_away | np.isin(keys, of_the_base), tables)


def _path_names(tables: list[Table]) -> list[str]:
    """Of the rows that have no path of their own."""
    names: list[str] = []
    for table in (table for table in tables if "name" in table.columns):
        has_path = table.any_filled([table.columns["path"]] if "path" in table.columns else [])
        names += map(name_key, table.cells[~has_path, table.columns["name"]])
    return names
