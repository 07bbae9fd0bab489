"""When the search for a front may stop."""

import numpy as np
from moocore import hypervolume
from pymoo.core.termination import Termination

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.search.epsilon import EpsilonMOEA

_LEAST_SHARE = 0.2  # of the evaluations allowed are always spent
_LEAST_EVALUATIONS = 1280
_SETTLED_GAIN_SHARE = 0.002
_LOOKS_BACK_BROODS = 3


class UntilSettled(Termination):
    """Stops once the last few broods have added next to nothing to the front's hypervolume."""

    def __init__(self, most_evaluations: int) -> None:
        super().__init__()
        self._most_evaluations = most_evaluations
        self._least_evaluations = max(_LEAST_SHARE * most_evaluations, _LEAST_EVALUATIONS)
        self._fronts: list[Array] = []

    def _update(self, algorithm: EpsilonMOEA) -> float:
        n_evaluated = algorithm.evaluator.n_eval
        within_limits = algorithm.elite[algorithm.violation[algorithm.elite] == 0]
        self._fronts = [*self._fronts[-_LOOKS_BACK_BROODS:], algorithm.scores[within_limits]]
        if n_evaluated >= self._least_evaluations and _has_settled(self._fronts[0], self._fronts[-1]):
            return 1.0
        return n_evaluated / self._most_evaluations


def _has_settled(earlier: Array, now: Array) -> bool:
    """Objectives are scaled to the present front's range, with the reference point 10% beyond it."""
    if not len(earlier):
        return False
    least, span = now.min(axis=0), np.maximum(np.ptp(now, axis=0), 1e-12)
    before, after = (hypervolume((front - least) / span, ref=1.1) for front in (earlier, now))
    return bool(after - before <= _SETTLED_GAIN_SHARE * after)
