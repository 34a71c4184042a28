"""GPX. Its tracks are a log of pings, and a file with only waypoints is a list of places."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.model.codes import Code


def open_book(root: Element) -> dict[str, Callable[[], Grid]]:
    """Row 1 is the first point."""
    pings = [
        {"trip": number, "timestamp": point.findtext("time", "").strip(), **_position(point)}
        for number, track in enumerate(root.iter("trkseg"), 1)
        for point in track.iter("trkpt")
    ]
    if any(ping["timestamp"] for ping in pings):
        return {"Samples": lambda: Grid.from_records(pings)}
    places = [{"node": each.findtext("name", ""), **_position(each)} for each in root.iter("wpt")]
    if places and not pings:
        return {"Nodes": lambda: Grid.from_records(places)}
    message = "This GPX file has no track with times. Export a recorded drive, not a planned route."
    raise UnreadableFileError(Code.FILE_UNSUPPORTED, message)


def _position(point: Element) -> dict[str, str]:
    return {"lat": point.get("lat", ""), "lon": point.get("lon", "")}
