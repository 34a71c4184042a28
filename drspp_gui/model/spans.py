"""Sets of dates, each as its first and last days since 1970. Either end may be infinite."""

import math
from collections.abc import Iterable

Spans = tuple[tuple[float, float], ...]  # in order, and with days between them
EVERY_DATE: Spans = ((-math.inf, math.inf),)


def united(spans: Iterable[tuple[float, float]]) -> Spans:
    found: list[tuple[float, float]] = []
    for first, last in sorted(span for span in spans if span[0] <= span[1]):
        if found and first <= found[-1][1] + 1:
            found[-1] = found[-1][0], max(found[-1][1], last)
        else:
            found.append((first, last))
    return tuple(found)


def without(spans: Spans, others: Spans) -> Spans:
    return _all_but(united([*_all_but(spans), *others]))


def _all_but(spans: Spans) -> Spans:
    firsts = [-math.inf, *(last + 1 for _, last in spans)]
    lasts = [*(first - 1 for first, _ in spans), math.inf]
    gaps = zip(firsts, lasts, strict=True)
    return tuple((first, last) for first, last in gaps if first < math.inf and last > -math.inf)
