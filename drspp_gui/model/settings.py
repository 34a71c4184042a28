"""The choices that a workbook's Settings sheet makes."""

from dataclasses import dataclass
from typing import TypedDict

FORMAT_VERSION = 4


@dataclass(frozen=True)
class Settings:
    format_version: int = FORMAT_VERSION
    confidence: float = 0.95
    bounds: str = "tight"
    shared_endpoint: str = "one"
    sample_order: str = "time"
    unit: str = ""
    when: str = ""
    timezone: str = ""
    date_order: str = "auto"
    spread: float | None = None
    encoding: str = ""
    horizon: int = 28
    suspect_rows: str = "set_aside"
    routing: str = "auto"
    travel_mode: str = "car"
    radius: float = 150
    dependence: str = "any"
    method: str = "auto"
    solver: str = "cbc"
    time_limit: float | None = None
    gap: float = 0
    bad_rows: str = "refuse"
    where: str = ""
    exclude: str = ""
    holidays: str = ""


class Overrides(TypedDict, total=False):
    """The settings that a caller gives, in place of the workbook's."""

    format_version: int
    confidence: float
    bounds: str
    shared_endpoint: str
    sample_order: str
    unit: str
    when: str
    timezone: str
    date_order: str
    spread: float | None
    encoding: str
    horizon: int
    suspect_rows: str
    routing: str
    travel_mode: str
    radius: float
    dependence: str
    method: str
    solver: str
    time_limit: float | None
    gap: float
    bad_rows: str
    where: str
    exclude: str
    holidays: str
