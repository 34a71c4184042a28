"""Assemble a report from whatever has been worked out."""

from collections.abc import Iterable
from dataclasses import replace

from drspp_gui.analysis.backtest import Backtest
from drspp_gui.analysis.bad_days import BadDays
from drspp_gui.analysis.comparison import Comparison
from drspp_gui.analysis.explanation import Explanation
from drspp_gui.analysis.measurement import MeasurementPlan
from drspp_gui.analysis.sweep import Sweep
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Result
from drspp_gui.report import decision_sections, trust_sections
from drspp_gui.report.content import Report, Section
from drspp_gui.report.sentences import query_title

Analysis = Comparison | Backtest | BadDays | Explanation | MeasurementPlan | Sweep


def section_of(analysis: Result | Analysis) -> Section:
    match analysis:
        case Result():
            return decision_sections.alternatives_section(analysis)
        case Comparison():
            return trust_sections.comparison_section(analysis)
        case Backtest():
            return trust_sections.backtest_section(analysis)
        case BadDays():
            return decision_sections.bad_days_section(analysis)
        case Explanation():
            return decision_sections.explanation_section(analysis)
        case MeasurementPlan():
            return decision_sections.measurement_section(analysis)
        case Sweep():
            return decision_sections.sweep_section(analysis)
    raise TypeError(f"A report cannot show a {type(analysis).__name__}.")


def assemble(problem: Problem, answers: Iterable[Result | Analysis]) -> Report:
    """Each analysis is taken to be about the result before it."""
    results: list[Result] = []
    sections = []
    for answer in answers:
        if isinstance(answer, Result):
            results.append(answer)
            if not answer.alternatives:
                continue
        elif isinstance(answer, Comparison) and not results:
            results.append(answer.result)
        section = section_of(answer)
        if results and not section.subject and not isinstance(answer, Backtest):
            section = replace(section, subject=query_title(results[-1]))
        sections.append(section)
    return Report(problem, results, sections)
