"""A selection's rows at each step of their cleaning."""

from dataclasses import dataclass, replace

from drspp_gui.cleaning.copies import without_copies
from drspp_gui.cleaning.directions import dearer_trips, worse_directions
from drspp_gui.cleaning.limits import checked_samples
from drspp_gui.cleaning.suspects import Suspect, without_suspects
from drspp_gui.model.arrays import Bools
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Cleaned:
    given: Problem  # as the files have them
    distinct: Problem  # without copies: what promises are judged on
    credible: Problem  # also without suspect rows: what histories are made of
    one_way: Problem  # also with one direction standing for both: what bounds are made of
    suspects: list[Suspect]
    has_unlike_directions: Bools


def clean(given: Problem, log: FindingLog) -> Cleaned:
    distinct = without_copies(checked_samples(given, log), log)
    credible, suspects = without_suspects(distinct, log)
    one_way = credible
    if given.settings.bounds == "tight":
        one_way = replace(credible, path_samples=dearer_trips(credible))
    one_way, has_unlike_directions = worse_directions(one_way, log)
    return Cleaned(given, distinct, credible, one_way, suspects, has_unlike_directions)
