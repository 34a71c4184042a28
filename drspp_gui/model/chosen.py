"""Which rows an answer is about."""

from dataclasses import dataclass

from drspp_gui.model.names import counted


@dataclass(frozen=True, kw_only=True)
class ChosenRows:
    when: str | None
    where: list[str]
    exclude: str | None
    trips: int
    of: int  # in the whole log, but for those that are excluded
    first: str | None  # of their dates
    last: str | None

    @property
    def in_words(self) -> str:
        trips = counted(self.of, "trip")
        share = f"all {trips}" if self.trips == self.of else f"{self.trips:,} of {trips}"
        dates = f", from {self.first} to {self.last}" if self.first else ""
        choice = "; ".join(filter(None, [self.when, *self.where]))
        excluded = f" Excluded: {self.exclude}." if self.exclude else ""
        return f"{share}{dates}{f': {choice}' if choice else ''}.{excluded}"
