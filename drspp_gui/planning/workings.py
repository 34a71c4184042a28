"""The one place that keeps what has been worked out from a problem."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from drspp_gui.ambiguity import ambiguity_set
from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.evidence.ranges import with_ranges_of_all_hours
from drspp_gui.forecast.pooled.averages import Factors
from drspp_gui.histories.features import Features, informing_columns
from drspp_gui.histories.groups import Groups, is_by_time
from drspp_gui.histories.hours import unlike_hours
from drspp_gui.histories.ledger import Ledger
from drspp_gui.histories.legs import Legs
from drspp_gui.histories.matching import matching
from drspp_gui.histories.selection import Selection, rows_for
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog, Place
from drspp_gui.model.names import compact, name_key
from drspp_gui.model.problem import Problem
from drspp_gui.model.recent import Recent
from drspp_gui.model.rules import Rules
from drspp_gui.model.scenarios import Supposition
from drspp_gui.model.window import Shifts, Window
from drspp_gui.planning.grounds import Grounds, evidence_from
from drspp_gui.planning.job import Job
from drspp_gui.planning.models import LogModel
from drspp_gui.planning.outlooks import Outlooks
from drspp_gui.planning.supposing import supposing
from drspp_gui.solvers.costs import CostModels
from drspp_gui.solvers.graphs import Graphs

_MOST_MODELS = 4
_MOST_GROUPS = 2  # they are asked about one after another
_MOST_RULES = 4
_MOST_SCENARIOS = 8


class _Rows(NamedTuple):
    rows: Problem
    legs: Legs
    log: FindingLog  # of the doubts about the rules that chose them


class Workings:
    """Holds the grounds of each selection, so that further questions are quick."""

    def __init__(
        self, problem: Problem, average_factors: Factors | None = None, most_selections: int = 40
    ) -> None:
        """A what-if is given the `average_factors` that were calibrated on the real rows."""
        self.problem = problem
        self.graphs = Graphs(problem.network)
        self.known_windows: dict[Job, Window | None] = {}  # of leaving, to arrive by a time
        self.known_shifts: dict[tuple[Job, bool], Shifts] = {}
        self._average_factors = average_factors
        self._most_selections = most_selections
        self._all_rows = _Rows(problem, Legs(problem, is_cleaned=False), FindingLog())
        self._matches: Recent[Rules, _Rows] = Recent(_MOST_RULES)
        self._unlike_hours: dict[Selection, str] = {}
        self._splits: Recent[tuple[object, ...], Groups] = Recent(1)
        self._models: Recent[tuple[object, ...], LogModel] = Recent(_MOST_MODELS)
        self._of_windows: Recent[Selection, Grounds] = Recent(most_selections)
        self._of_groups: Recent[Selection, Grounds] = Recent(_MOST_GROUPS)
        self._base = self
        self._of_scenarios: Recent[Supposition, Workings] = Recent(_MOST_SCENARIOS)

    def under(self, scenario: Supposition) -> "Workings":
        """Each scenario is a problem of its own, with the same nodes and arcs."""
        if scenario == self.problem.supposed:
            return self
        if self._base is not self:
            return self._base.under(scenario)

        def supposed() -> Workings:
            workings = Workings(supposing(self.problem, scenario), None, self._most_selections)
            workings._base = self
            return workings

        return self._of_scenarios.recall(scenario, supposed)

    def grounds(self, selection: Selection, control: Control | None = None) -> Grounds:
        """Raises InputError if it selects nothing, or rows that contradict each other."""
        kept = self._of_groups if selection.group else self._of_windows
        return kept.recall(selection, partial(self._worked_out, selection, control or Control()))

    def ambiguity(self) -> AmbiguitySet:
        """Of all rows."""
        return self.grounds(Selection()).ambiguity

    def groups(self, selection: Selection, by: Sequence[str], control: Control) -> Groups:
        whole = selection.ungrouped
        rows = self._matching(whole.where, control).rows
        return self._splits.recall((whole, *by), partial(Groups, rows, whole, by, control))

    def rows(self, selection: Selection, log: FindingLog, control: Control) -> Problem:
        """Just the chosen ones, as the files have them. Raises InputError if there are none."""
        return rows_for(self._at_all_hours(selection, log, control).rows, selection.window, log)

    def doubts(self, selection: Selection, control: Control) -> tuple[Finding, ...]:
        """About its rules."""
        return self._matching(selection.where, control).log.findings

    def _matching(self, rules: Rules, control: Control) -> _Rows:
        def matched() -> _Rows:
            log = FindingLog()
            rows = matching(self.problem, rules, log, control)
            return _Rows(rows, Legs(rows, is_cleaned=False), log)

        return self._matches.recall(rules, matched) if rules else self._all_rows

    def _at_all_hours(self, selection: Selection, log: FindingLog, control: Control) -> _Rows:
        """But a group has only the rows of its window."""
        matched = self._matching(selection.where, control)
        log.extend(matched.log)
        if not selection.group:
            return matched
        by = [what for what, _ in selection.group]
        rows = self.groups(selection, by, control).rows_of(selection)
        return _Rows(rows, Legs(rows, is_cleaned=False), matched.log)

    def model(
        self, selection: Selection, control: Control, columns: Sequence[str] = ()
    ) -> LogModel:
        """One serves all hours and groups. Only other dates, or further columns, need another."""
        by = [what for what, _ in selection.group]
        of_groups = (what for what in by if not is_by_time(self.problem, what))
        of_rules = informing_columns(self.problem, selection.where, control)
        titles = tuple({compact(each): each for each in (*of_rules, *columns, *of_groups)}.values())
        is_of_a_month = any(name_key(what) == "month" and what not in titles for what in by)

        def of_the_dates() -> LogModel:
            rows = self.problem
            if is_of_a_month:
                rows = self.groups(selection, by, control).rows_of(selection)
            elif selection.dates:
                rows = rows_for(rows, selection.dates, FindingLog())
            return LogModel(Ledger(rows, Features.of(self.problem, titles, control)))

        scope = selection.unshifted if is_of_a_month else selection.dates
        return self._models.recall((scope, titles), of_the_dates)

    def _worked_out(self, selection: Selection, control: Control) -> Grounds:
        control.check()
        log = FindingLog(self.problem.findings if self.problem.supposed else ())
        whole, legs, _ = self._at_all_hours(selection, log, control)
        selected = self._selected(whole, selection, log)
        model = self.model(selection, control)
        factors = self._average_factors
        if selection.shifts:
            factors = self.average_factors(selection.unshifted)
        control.check()
        evidence, forecasts = evidence_from(selected, log, control, model, factors)
        ambiguity = ambiguity_set.build(evidence, log=log, control=control)
        outlooks = Outlooks(ambiguity.estimates.evidence, model, whole, selection, legs)
        return Grounds(CostModels(ambiguity), forecasts, outlooks)

    def _selected(self, whole: Problem, selection: Selection, log: FindingLog) -> Problem:
        window = selection.window
        selected = rows_for(whole, window, log, selection.shifts)
        if (window or selection.where) and not whole.network.streets:  # its other streets say more
            selected = with_ranges_of_all_hours(
                selected, whole if selection.group else self.problem
            )
        pools_hours = selected.varies_with_time and not (window and (window.hours or window.name))
        if pools_hours and not selection.group:
            key = selection.unshifted
            if key not in self._unlike_hours:
                self._unlike_hours[key] = unlike_hours(selected)
            if self._unlike_hours[key]:
                log.add("warning", Code.HOURS_DIFFER, Place(), self._unlike_hours[key])
        return selected

    def average_factors(self, selection: Selection) -> Factors | None:
        forecasts = self.grounds(selection).arc_forecasts
        return forecasts.factors if forecasts else None

    @cached_property
    def keeping_suspects(self) -> "Workings":
        return _KeepingSuspects(self, self._most_selections)


class _KeepingSuspects(Workings):
    """For the what-if that suspect rows count. It selects the same rows as the other does."""

    def __init__(self, other: Workings, most_selections: int) -> None:
        settings = replace(other.problem.settings, suspect_rows="keep")
        super().__init__(replace(other.problem, settings=settings), None, most_selections)
        self._other = other

    def _selected(self, whole: Problem, selection: Selection, log: FindingLog) -> Problem:
        given = self._other.grounds(selection).ambiguity.given
        return replace(given, settings=self.problem.settings)
