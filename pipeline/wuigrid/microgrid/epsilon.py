"""The steady ε-dominance evolutionary algorithm (Deb, Mohan and Mishra) of Perera et al. 2023, 4.7."""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray
from pymoo.core.algorithm import Algorithm
from pymoo.core.result import Result

from wuigrid.microgrid.lanes import Array
from wuigrid.microgrid.variation import differential, polynomial_mutation, simulated_binary_crossover

Indices = NDArray[np.int64]


@numba.njit(cache=True, forceinline=True)
def _compare(scores: Array, violation: Array, a: int, b: int) -> int:
    """1 if `a` beats `b`, -1 if `b` beats `a`, else 0. Less violation wins before any objective counts."""
    if violation[a] != violation[b]:
        return 1 if violation[a] < violation[b] else -1
    better = worse = False
    for k in range(scores.shape[1]):
        better |= scores[a, k] < scores[b, k]
        worse |= scores[a, k] > scores[b, k]
    return int(better) - int(worse)


@numba.njit(cache=True)
def tournament(scores: Array, violation: Array, pairs: Indices) -> Indices:
    """The constraint tournament. The pairs are random, so a draw may go to the first."""
    return np.array([b if _compare(scores, violation, a, b) < 0 else a for a, b in pairs])


@numba.njit(cache=True)
def admit_to_population(
    scores: Array, violation: Array, members: Indices, children: Indices, seats: Indices
) -> None:
    """A child replaces a member that it beats; failing that, a random one, unless it is beaten itself."""
    for i in range(len(children)):
        seat = seats[i]
        for step in range(len(members)):
            other = (seats[i] + step) % len(members)
            outcome = _compare(scores, violation, children[i], members[other])
            if outcome > 0:
                seat = other
                break
            if outcome < 0:
                seat = -1
        if seat >= 0:
            members[seat] = children[i]


@numba.njit(cache=True)
def admit_to_archive(
    boxes: Array, corner_gap: Array, violation: Array, archive: Indices, children: Indices
) -> Indices:
    """Keep one design in each unbeaten ε-box: the one nearest the box's best corner."""
    kept, size = np.concatenate((archive, children)), len(archive)
    for child in children:
        rejected, i = False, 0
        while i < size and not rejected:
            outcome = _compare(boxes, violation, child, kept[i])
            if outcome == 0:
                apart = 0.0
                for k in range(boxes.shape[1]):
                    apart += abs(boxes[child, k] - boxes[kept[i], k])
                if apart == 0:
                    outcome = 1 if corner_gap[child] < corner_gap[kept[i]] else -1
            rejected = outcome < 0
            if outcome > 0:
                size -= 1
                kept[i] = kept[size]
            else:
                i += 1
        if not rejected:
            kept[size] = child
            size += 1
    return kept[:size]


class EpsilonMOEA(Algorithm):
    """For problems whose variables lie between 0 and 1, run for a set number of evaluations.

    Children come a brood at a time, because the simulator runs designs side by side; each is then admitted
    on its own, as in the steady-state original. Designs stay in arrays, for speed.
    """

    def __init__(
        self, epsilon: Array, first_genes: Array, evaluations: int, brood: int = 128, **kwargs: Any
    ) -> None:
        super().__init__(termination=("n_eval", evaluations), **kwargs)
        self.epsilon, self.first_genes, self.brood = epsilon, first_genes, brood
        room = evaluations + len(first_genes) + brood
        self.genes = np.empty((room, first_genes.shape[1]))
        self.scores, self.boxes = np.empty((2, room, len(epsilon)))
        self.violation, self.corner_gap = np.empty((2, room))
        self.members = self.elite = np.zeros(0, np.int64)

    def _initialize_infill(self) -> None:
        return None

    def _infill(self) -> None:
        return None

    def _set_optimum(self) -> None:
        """The archive is the optimum."""

    def _initialize_advance(self, infills: None = None, **kwargs: Any) -> None:
        self.members = self._evaluate(self.first_genes)

    def _advance(self, infills: None = None, **kwargs: Any) -> None:
        rng: Any = self.random_state
        children = self._evaluate(self._breed(rng))
        seats = rng.integers(len(self.members), size=len(children))
        admit_to_population(self.scores, self.violation, self.members, children, seats)

    def _breed(self, rng: np.random.Generator) -> Array:
        half = self.brood // 2
        pairs = self.members[rng.integers(len(self.members), size=(self.brood, 2))]
        mates = self.genes[tournament(self.scores, self.violation, pairs)]
        parents = self.genes[self.elite[rng.integers(len(self.elite), size=self.brood + half)]]
        crossed = simulated_binary_crossover(parents[:half], mates[:half], rng)
        step = rng.uniform(0.05, 0.6, (half, 1)) * (parents[self.brood :] - mates[half:])
        return polynomial_mutation(
            np.vstack([crossed, differential(parents[half : self.brood], step, rng)]), rng
        )

    def _evaluate(self, genes: Array) -> Indices:
        problem: Any = self.problem
        new = np.arange(len(genes)) + self.evaluator.n_eval
        scores, limits = problem.evaluate(genes, return_values_of=["F", "G"])
        self.evaluator.n_eval += len(genes)
        self.genes[new], self.scores[new] = genes, scores
        self.violation[new] = np.maximum(limits, 0).sum(axis=1) if problem.n_ieq_constr else 0.0
        self.boxes[new] = np.floor(scores / self.epsilon)
        self.corner_gap[new] = np.linalg.norm(scores / self.epsilon - self.boxes[new], axis=1)
        self.elite = admit_to_archive(self.boxes, self.corner_gap, self.violation, self.elite, new)
        return new

    def result(self) -> Result:
        """The archive, or the designs nearest to the limits if none keeps them."""
        found, kept = Result(), self.elite
        found.X, found.F, found.CV = self.genes[kept], self.scores[kept], self.violation[kept, None]
        return found
