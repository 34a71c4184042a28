"""GPX. Its tracks are a log of pings, and its waypoints are a list of places."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

from drspp_gui.inputs.formats.grid import Grid, Notice
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.model.codes import Code

_UNTIMED = "This GPX file has no track with times."


def open_book(root: Element) -> dict[str, Callable[[], Grid]]:
    """Row 1 is the first point."""
    pings = [
        {"trip": number, "timestamp": point.findtext("time", "").strip(), **_position(point)}
        for number, track in enumerate(root.iter("trkseg"), 1)
        for point in track.iter("trkpt")
    ]
    places = [{"node": each.findtext("name", ""), **_position(each)} for each in root.iter("wpt")]
    book: dict[str, Callable[[], Grid]] = {}
    is_timed = any(ping["timestamp"] for ping in pings)
    if is_timed:
        book["Samples"] = lambda: Grid.from_records(pings)
    if places and not pings:
        book["Nodes"] = lambda: Grid.from_records(places)
    elif any(place["node"].strip() for place in places):
        book["Nodes"] = lambda: _beside_tracks(places, is_timed)
    if not book:
        advice = "Export a recorded drive, not a planned route."
        raise UnreadableFileError(Code.FILE_UNSUPPORTED, f"{_UNTIMED} {advice}")
    return book


def _beside_tracks(places: list[dict[str, str]], is_timed: bool) -> Grid:
    """Devices mark laps and photos too, and leave those without a name."""
    numbers = [number for number, place in enumerate(places, 1) if place["node"].strip()]
    grid = Grid.from_records([places[number - 1] for number in numbers], numbers)
    grid.is_incidental = True
    if not is_timed:
        grid.notices = [Notice(Code.SHEET_IGNORED, 1, f"{_UNTIMED} Only its waypoints are used.")]
    return grid


def _position(point: Element) -> dict[str, str]:
    return {"lat": point.get("lat", ""), "lon": point.get("lon", "")}
