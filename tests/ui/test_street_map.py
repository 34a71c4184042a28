"""A street map in the window."""

from PySide6.QtCore import QPoint, Qt

from drspp_gui import assets


def click_beside(app, name):
    app.map.fit()
    point = app.at_node(name) + QPoint(3, 2)
    app.qtbot.mouseClick(app.map, Qt.MouseButton.LeftButton, pos=point)


def test_two_clicks_give_a_route_by_street_names(app):
    app.open(assets.template("town"))
    click_beside(app, "Elm Avenue / Mill Street")
    app.choose("Start here")
    click_beside(app, "Stadium")
    app.choose("End here")
    assert app.query_panel.source.currentText() == "Elm Avenue / Mill Street"
    assert app.session.state.answer.result.streets == ["Mill Street", "Oak Avenue"]
    assert app.session.state.answer.advice.allowance > 0
    app.legs.table.row_chosen.emit(1)
    assert app.legs.title.text().startswith("Oak Avenue")


def test_a_block_of_the_route_can_be_closed(app):
    app.open(assets.template("town"))
    before = app.session.state.answer.result
    app.map.fit()
    middle = (app.at_node(before.nodes[3]) + app.at_node(before.nodes[4])) / 2
    app.qtbot.mouseClick(app.map, Qt.MouseButton.LeftButton, pos=middle)
    app.choose("Close this block")
    assert app.session.state.answer.result.worst_case > before.worst_case


def test_a_position_can_be_typed(app):
    app.open(assets.template("town"))
    network = app.session.state.files.problem.network
    app.type_into(app.query_panel.target, str(network.position_of(network.node("College"))))
    assert app.query_panel.target.currentText() == "College"
