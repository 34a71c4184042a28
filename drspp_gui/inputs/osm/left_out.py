"""What a map holds that routes do not use, though its user may expect them to."""

from typing import NamedTuple

from drspp_gui.model.names import counted


class LeftOut(NamedTuple):
    deleted: int = 0
    old_versions: int = 0
    without_nodes: int = 0
    closed_at_times: int = 0
    turn_rules: int = 0

    def notice(self) -> str:
        """Blank if there is nothing to tell."""
        phrases = (
            counted(self.deleted, "deleted street"),
            f"{counted(self.old_versions, 'old version')} of streets",
            f"{counted(self.without_nodes, 'street')} whose nodes are missing",
            f"{counted(self.closed_at_times, 'street')} closed at certain times",
            counted(self.turn_rules, "faulty or incomplete turn restriction"),
        )
        told = [phrase for count, phrase in zip(self, phrases, strict=True) if count]
        return f"Parts of the map are left out: {'; '.join(told)}." if told else ""
