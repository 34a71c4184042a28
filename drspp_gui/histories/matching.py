"""The rows that keep some rules, and those that the user has ruled out."""

from dataclasses import replace
from functools import partial

import numpy as np

from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Bools
from drspp_gui.model.codes import Code
from drspp_gui.model.columns import WholeColumn
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place, refusal
from drspp_gui.model.names import closest_name, counted, figure, name_key, quoted
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.rules import Rule, Rules, rules_text
from drspp_gui.model.window import DATE_ONLY, Window, date_text

_MOST_OFFERED = 8  # values
_OF_A_WINDOW = ("hour", "weekday", "day", "week", "month", "year")


def keeps(rule: Rule, samples: Samples, problem: Problem, control: Control) -> Bools:
    column = problem.columns.whole(rule.column, control)
    is_kept: Bools = rule.holds_for(column)[column.codes_at(samples.origins)]
    return is_kept


def matching(problem: Problem, rules: Rules, log: FindingLog, control: Control) -> Problem:
    """Raises InputError."""
    if not rules:
        return problem
    if not problem.columns.titles:
        message = f"The rule {quoted(rules[0].text)} chooses rows of a log, and there is no log."
        raise refusal(Code.RULE_EMPTY, message)
    chosen = problem
    for number, rule in enumerate(rules):
        if name_key(rule.column) in _OF_A_WINDOW and not problem.columns.has(rule.column):
            advice = "Give it as the window, such as Mon, April or 07:00-09:00."
            raise refusal(
                Code.COLUMN_MISSING, f"No log has a column {quoted(rule.column)}. {advice}"
            )
        column = problem.columns.whole(rule.column, control)
        chosen = chosen.with_rows(partial(keeps, rule, problem=problem, control=control))
        if not chosen.sample_count:
            is_alone_to_blame = not number or not rule.holds_for(column).any()
            blamed = rule.text if is_alone_to_blame else rules_text(rules[: number + 1])
            offer = _offer(rule, column) if is_alone_to_blame else "Each of these alone has some."
            raise refusal(Code.RULE_EMPTY, f"No trip has {quoted(blamed)}. {offer}")
        _doubt_unknown_values(rule, column, log)
    return chosen.without_overall_statements()


def _doubt_unknown_values(rule: Rule, column: WholeColumn, log: FindingLog) -> None:
    for term in () if rule.is_an_order else rule.terms:
        if not term.equals(column).any():
            offer = _offer(replace(rule, terms=(term,)), column)
            message = f"No row has {quoted(term.text)} under {quoted(rule.column)}. {offer}"
            log.add("warning", Code.RULE_EMPTY, Place(), message)


def _offer(rule: Rule, column: WholeColumn) -> str:
    """What the column does hold."""
    term = rule.terms[0]
    labels = column.labels[1:]
    if term.day is not None and not np.isnan(column.days).all():
        first, last = (date_text(end(column.days)) for end in (np.nanmin, np.nanmax))
        return f"The column runs from {first} to {last}."
    if term.number is not None and not np.isnan(column.numbers).all():
        least, most = (figure(end(column.numbers)) for end in (np.nanmin, np.nanmax))
        return f"The column runs from {least} to {most}."
    more = f", and {len(labels) - _MOST_OFFERED:,} more" * (len(labels) > _MOST_OFFERED)
    held = f"The column holds {', '.join(map(quoted, labels[:_MOST_OFFERED]))}{more}."
    parts = [label for label in labels if term.text and term.text.lower() in label.lower()]
    nearest = closest_name(term.text, labels) or next(iter(parts), None)
    if nearest and not term.equals(column).any():
        return f"Did you mean {quoted(nearest)}? {held}"
    return held if labels else "The column is blank."


def without_exclusions(problem: Problem, log: FindingLog, control: Control) -> Problem:
    """As if the files did not hold those rows. Raises InputError."""
    exclusions = problem.exclusions
    if not exclusions.text:
        return problem
    if any(window.needs_dates for window in exclusions.windows):
        problem.require_clear_dates()
    for rule in exclusions.rules:
        _doubt_unknown_values(rule, problem.columns.whole(rule.column, control), log)

    def is_excluded(samples: Samples) -> Bools:
        causes = [np.zeros(len(samples.value), bool)]
        causes += [lies_in(window, samples) for window in exclusions.windows]
        causes += [keeps(rule, samples, problem, control) for rule in exclusions.rules]
        causes += [problem.columns.is_hidden(samples)] if exclusions.hidden_rows else []
        return np.asarray(np.any(causes, axis=0))

    kept = problem.with_rows(lambda samples: ~is_excluded(samples))
    count = problem.sample_count - kept.sample_count
    words = quoted(exclusions.text)
    if not count:
        log.add("warning", Code.ROWS_EXCLUDED, Place(), f"Excluding {words} leaves out no trip.")
        return kept
    if not kept.sample_count:
        raise refusal(Code.ROWS_EXCLUDED, f"Excluding {words} leaves no trip at all.")
    series = problem.arc_samples, problem.path_samples
    excluded = (each.take(is_excluded(each)) for each in series)
    first = next(each.place(0) for each in excluded if len(each.value))
    log.add("info", Code.ROWS_EXCLUDED, first, f"Excluded by {words}: {counted(count, 'row')}.")
    if problem.account.total:
        problem.account.leave_out(Fate.EXCLUDED, min(count, problem.account.used), first)
    return kept.without_arcs(kept.unranged())


def lies_in(window: Window, samples: Samples) -> Bools:
    """A row lies in no window that asks for more than it says."""
    says_enough = samples.is_dated if window.needs_dates else ~np.isnan(samples.time)
    if window.hours:
        says_enough = says_enough & (samples.when != DATE_ONLY)
    return window.holds(samples.time) & says_enough
