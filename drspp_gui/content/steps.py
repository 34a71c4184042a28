"""An allowance explained: as a sum, and against what has happened."""

import math
from collections.abc import Sequence

from drspp_gui.content.sentences import share_in_words
from drspp_gui.forecast.forecasts import Cause
from drspp_gui.model.result import Step
from drspp_gui.model.spoken import as_said, grain_of, spoken

_WHY_HIGHER = {
    Cause.CLOCK: "trips that leave then take longer",
    Cause.LATELY: "recent trips were slower",
    Cause.UNDER_WAY: "the slow ones are still under way",
    Cause.OTHERS: "similar trips took longer",
    Cause.RISE: "costs keep rising",
    Cause.MARGIN: "later dates may be worse than any so far",
}
_WHY_LOWER = {
    Cause.CLOCK: "trips that leave then are quicker",
    Cause.LATELY: "recent trips were quicker",
    Cause.OTHERS: "similar trips were quicker",
}
_MATERIAL = 0.02  # the share by which a step has to move an allowance to be its reason


def sum_text(steps: Sequence[Step], unit: str) -> str:
    """Its terms add up as they are shown, to the allowance as that is shown."""
    usual, *others = steps
    total = as_said(usual.amount, unit)
    allowance = as_said(sum(step.amount for step in steps), unit, 1)
    grain = grain_of(allowance, unit)
    said = {}
    so_far = 0.0
    for step in others:
        if step.name != Cause.SPREAD:
            before = round(so_far / grain)
            so_far += step.amount
            said[step.name] = _signed((round(so_far / grain) - before) * grain, unit)
    said[Cause.SPREAD] = allowance - total - sum(said.values())
    terms = [f"{usual.name} {spoken(total, unit)}"]
    for step in others:
        amount = said[step.name]
        if abs(amount) > 1e-6 * allowance:
            about = "" if math.isclose(_signed(amount, unit), amount) else "about "
            terms.append(
                f"{'+' if amount > 0 else '−'} {step.name} {about}{spoken(abs(amount), unit)}"
            )
    return " ".join(terms)


def _signed(amount: float, unit: str) -> float:
    return math.copysign(as_said(abs(amount), unit), amount)


def sum_sentence(steps: Sequence[Step], unit: str) -> str:
    allowance = spoken(sum(step.amount for step in steps), unit, 1)
    return f"{allowance} = {sum_text(steps, unit)}."


def past_sentence(trips: str, level: float, observed: float, unit: str) -> str:
    return f"Of {trips}, {share_in_words(level)} stayed within {spoken(observed, unit)}."


def surprise_sentence(steps: Sequence[Step], observed: float, slowest: float, unit: str) -> str:
    """Why, if the allowance is above the slowest trip or below the plain percentile. Else blank."""
    allowance = sum(step.amount for step in steps)
    if allowance > slowest * (1 + 1e-6):
        reason = _reason(steps, 1, "so few trips may not have shown a bad one yet")
        return (
            f"The allowance is above the slowest trip so far, {spoken(slowest, unit)}, as {reason}."
        )
    if as_said(allowance, unit, 1) < as_said(observed, unit) * (1 - 1e-6):
        reason = _reason(steps, -1, "the slow trips came on few days, and similar trips vary less")
        return (
            f"The allowance is below the plain percentile, {spoken(observed, unit)}, as {reason}."
        )
    return ""


def _reason(steps: Sequence[Step], sign: int, otherwise: str) -> str:
    """That of the step which moves the allowance furthest in this direction."""
    reasons = _WHY_HIGHER if sign > 0 else _WHY_LOWER
    has_a_story = [step for step in steps[1:] if step.name != Cause.SPREAD]
    largest = max(has_a_story, key=lambda step: sign * step.amount, default=None)
    if largest is None or sign * largest.amount < _MATERIAL * steps[0].amount:
        return otherwise
    if largest.name not in set(Cause):
        return f"trips with that {largest.name} take {'longer' if sign > 0 else 'less'}"
    return reasons.get(Cause(largest.name), otherwise)
