"""The Queries sheet."""

import numpy as np

from drspp_gui.model.finding import FindingLog
from drspp_gui.model.network import Network, UnknownNameError
from drspp_gui.model.origin import Origins
from drspp_gui.model.problem import Query
from drspp_gui.workbook.cells import Cells, distinct
from drspp_gui.workbook.route_text import avoided, split_avoid
from drspp_gui.workbook.sheets.duplicates import repeated_rows
from drspp_gui.workbook.sheets.references import read_nodes
from drspp_gui.workbook.window_text import read_window


def read_queries(
    sheets: list[Cells], network: Network, when: str, log: FindingLog
) -> tuple[Query, ...]:
    queries = [query for cells in sheets for query in _read(cells, network, when)]
    origins = Origins.joined([cells.origins.take(cells.ok) for cells in sheets])
    repeated_rows([distinct(queries)[1]], origins, "The route is listed twice.", log)
    return tuple(queries)


def _read(cells: Cells, network: Network, when: str) -> list[Query]:
    sources, targets = (
        read_nodes(cells, end, network, cells.required_names(end)).tolist()
        for end in ("source", "target")
    )
    whens = cells.names("when")
    names, queries, troubles = cells.names("name"), [], {}
    for row, text in enumerate(cells.names("avoid").tolist()):
        try:
            nodes, arcs = avoided(split_avoid(text, network) if text else (), network)
        except UnknownNameError as error:
            troubles[row] = str(error)
            continue
        if cells.ok[row]:
            queries.append(
                Query(
                    sources[row],
                    targets[row],
                    names[row],
                    nodes,
                    arcs,
                    read_window(whens[row] or when),
                )
            )
    cells.reject(np.isin(np.arange(len(cells)), list(troubles)), "avoid", troubles.__getitem__)
    return queries
