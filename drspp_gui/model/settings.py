"""The choices that a workbook's Settings sheet makes."""

from dataclasses import dataclass

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Settings:
    format_version: int = FORMAT_VERSION
    confidence: float = 0.95
    bounds: str = "tight"
    shared_endpoint: str = "one"
    sample_order: str = "time"
    unit: str = ""
