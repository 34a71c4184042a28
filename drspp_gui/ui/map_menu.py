"""What a click on the map offers."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from drspp_gui.model.network import Network
from drspp_gui.model.problem import Query
from drspp_gui.model.street_names import arc_name
from drspp_gui.ui.query_panel import QueryPanel
from drspp_gui.ui.widgets import menu_text


def _menu(parent: QWidget, title: str) -> QMenu:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction(menu_text(title)).setEnabled(False)
    return menu


def node_menu(
    panel: QueryPanel, query: Query, network: Network, node: int, street: int | None
) -> QMenu:
    menu = _menu(panel, network.node_label(node))
    menu.addAction("&Start here", partial(panel.set_end, "source", node))
    menu.addAction("Go &via here", partial(panel.add_stop, node))
    menu.addAction("&End here", partial(panel.set_end, "target", node))
    verb = "Stop &avoiding" if node in query.avoided_nodes else "&Avoid"
    menu.addAction(f"{verb} this place", partial(panel.toggle_avoided, "nodes", node))
    if street is not None:
        verb = "&Reopen" if street in query.avoided_arcs else "&Close"
        menu.addAction(f"{verb} this block", partial(panel.toggle_avoided, "arcs", street))
        menu.addAction("Change this &block's range…", partial(panel.ask_for_a_range, street))
    return menu


def arc_menu(panel: QueryPanel, query: Query, network: Network, arc: int) -> QMenu:
    menu = _menu(panel, arc_name(network, arc))
    verb = "&Reopen" if arc in query.avoided_arcs else "&Close"
    menu.addAction(f"{verb} this arc", partial(panel.toggle_avoided, "arcs", arc))
    menu.addAction("Change its ra&nge…", partial(panel.ask_for_a_range, arc))
    return menu
