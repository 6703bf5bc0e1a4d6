"""Stock shares in each period, by a mixture model that is conditional on the baseline.

Stocks are split in two again and again, the most alike last. The share on one side of a split
follows a random walk through the season, on an arcsine scale that runs on past 0 and 1. So a stock
can be wholly absent for weeks, and gains no fish from the prior there. On a grid the posterior of
such a walk is a sum, so no Markov chain has to converge.
"""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from reportkit.estimators.formula import Formula
from reportkit.estimators.genetics.calibration import Calibration, relative

MIXTURE = Formula(
    "P_i = sum(p_s*L_s)",
    "[Millar 1987](#ref-millar1987)",
    P_i="the probability of a fish's genotype",
    p_s="each stock's proportion in the week when the fish was sampled",
    L_s="the calibrated likelihood of the genotype in that stock",
)

DRAWS, VERSIONS = 2000, 20
# The walk's standard deviation over a week, in radians. The data choose among these.
STEP_SIZES = np.array([0.01, 0.04, 0.08, 0.15, 0.25, 0.45])
# How far, in steps, the walk may go beyond a share of 0 or 1.
MARGIN = 4.0
_CELLS, _SWEEPS = 80, 5

_WIDTH = np.pi / 2 / _CELLS
_OUTSIDE = _WIDTH * np.cumsum(np.geomspace(1, 12, 20))
_EDGES = np.concatenate([-_OUTSIDE[::-1], _WIDTH * np.arange(_CELLS + 1), np.pi / 2 + _OUTSIDE])
_GRID = (_EDGES[1:] + _EDGES[:-1]) / 2
_SHARES, _SHARE_OF_CELL = np.unique(np.sin(_GRID.clip(0, np.pi / 2)) ** 2, return_inverse=True)


@dataclass(frozen=True, eq=False)
class Mixture:
    """`shares` is by period and stock, and `draws` has such a table for each joint draw.

    `membership` is each fish's probability of each stock, given the shares.
    """

    shares: np.ndarray
    draws: np.ndarray
    membership: np.ndarray


def fit_mixture(
    log_likelihood: np.ndarray,
    stock: np.ndarray,
    calibration: Calibration,
    period: np.ndarray,
    weeks: np.ndarray,
) -> Mixture:
    """Shares from each fish's log-likelihood in each collection, and its `period`.

    `stock` is that of each collection, and `weeks` is the time of each period, in order.
    """
    logs = relative(log_likelihood)
    member = np.eye(stock.max() + 1)[stock]
    within = _collection_weights(logs, member, calibration.coefficients)

    def likelihood(coefficients: np.ndarray) -> np.ndarray:
        by_stock = (np.exp(coefficients[0] * logs) * within) @ member
        return by_stock * np.exp(coefficients[1:]) + 1e-100

    splits, walk = _splits(calibration.overlap), _Walk(period, weeks)
    central = likelihood(calibration.coefficients)
    halves = np.array([[left.sum() / (left + right).sum()] * len(weeks) for left, right in splits])
    for _ in range(_SWEEPS if len(splits) > 1 else 0):
        for at in range(len(splits)):
            halves[at] = walk.fit(_sides(central[None], splits, halves, at, period))[0][0]

    # Each version of the baseline serves every period alike, which correlates their errors.
    versions = np.array([likelihood(each) for each in calibration.versions(VERSIONS)])
    random = np.random.RandomState(0)  # whose stream no release of NumPy changes
    fits = [
        walk.fit(_sides(versions, splits, halves, at, period), random) for at in range(len(splits))
    ]
    shares = _multiplied(splits, [means for means, _ in fits]).mean(axis=0)
    membership = central * shares[period]
    membership /= membership.sum(axis=1, keepdims=True)
    return Mixture(shares, _multiplied(splits, [draws for _, draws in fits]), membership)


Splits = list[tuple[np.ndarray, np.ndarray]]  # for each, 1 for the stocks on either side


def _splits(overlap: np.ndarray) -> Splits:
    sides, splits = list(np.eye(len(overlap))), []
    distance = squareform(np.round(2 - overlap, 9), checks=False)
    for left, right in linkage(distance, "average")[:, :2].astype(int):
        splits.append((sides[left], sides[right]))
        sides.append(sides[left] + sides[right])
    return splits[::-1]


def _multiplied(splits: Splits, halves: list[np.ndarray] | np.ndarray) -> np.ndarray:
    """Each stock's share: the product of the shares on its side of each split."""
    shares = np.ones((*halves[0].shape, len(splits[0][0])))
    for (left, right), half in zip(splits, halves, strict=True):
        shares[..., left > 0] *= half[..., None]
        shares[..., right > 0] *= 1 - half[..., None]
    return shares


def _sides(
    likelihood: np.ndarray, splits: Splits, halves: np.ndarray, at: int, period: np.ndarray
) -> list[np.ndarray]:
    """Each fish's probability if one split went wholly to the left, and wholly to the right."""
    found = []
    for share in (1.0, 0.0):
        changed = halves.copy()
        changed[at] = share
        found.append((likelihood * _multiplied(splits, changed)[period]).sum(axis=2) + 1e-100)
    return found


def _collection_weights(logs: np.ndarray, member: np.ndarray, fit: np.ndarray) -> np.ndarray:
    """For each fish, each collection's part in its stock, as all the other fish show it."""
    prior = member @ (1 / member.sum(axis=0)) / member.shape[1]
    likelihood = np.exp(fit[0] * logs + member @ fit[1:])
    others = np.broadcast_to(prior, logs.shape)
    for _ in range(100 if len(member) > member.shape[1] else 0):
        own = likelihood * others
        own /= own.sum(axis=1, keepdims=True)
        others = np.maximum(own.sum(axis=0) - own, 0) + prior
    return others / (others @ member @ member.T)


class _Walk:
    """The random walk of one split's share, with each of the step sizes."""

    def __init__(self, period: np.ndarray, weeks: np.ndarray) -> None:
        self.in_period = np.eye(len(weeks))[period].T
        margins = MARGIN * STEP_SIZES[:, None]
        prior = np.diff(_EDGES) * ((-margins < _GRID) & (np.pi / 2 + margins > _GRID))
        self.start = prior / prior.sum(axis=1, keepdims=True)
        moves = {}
        for gap in set(np.diff(weeks)):
            spread = STEP_SIZES[:, None, None] * np.sqrt(gap)
            # The floor lets a share jump, as when a hatchery release arrives.
            move = np.exp(-0.5 * ((_GRID - _GRID[:, None]) / spread) ** 2) + 1e-4 * spread
            move *= prior[:, None, :]
            moves[gap] = move / move.sum(axis=2, keepdims=True)
        self.moves = [moves[gap] for gap in np.diff(weeks)]

    def fit(
        self, sides: list[np.ndarray], random: np.random.RandomState | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Posterior means by version and period; and, given `random`, draws by period."""
        logs = np.array(
            [
                self.in_period @ np.log(left[:, None] * _SHARES + right[:, None] * (1 - _SHARES))
                for left, right in zip(*sides, strict=True)
            ]
        )
        seen = np.exp(logs - logs.max(axis=2, keepdims=True))[:, :, _SHARE_OF_CELL] + 1e-200
        # Each state is by step size, version and cell.
        state, states, evidence = self.start[:, None, :], [], 0.0
        for at in range(seen.shape[1]):
            state = (state @ self.moves[at - 1] if at else state) * seen[:, at]
            evidence += np.log(total := state.sum(axis=2, keepdims=True))
            states.append(state := state / total)
        weights = np.exp(evidence - np.max(evidence, axis=0))
        weights /= weights.sum(axis=0)
        later, means = np.ones_like(state), []
        for at in reversed(range(len(states))):
            posterior = states[at] * later
            posterior *= weights / posterior.sum(axis=2, keepdims=True)
            means.append(posterior.sum(axis=0) @ _SHARES[_SHARE_OF_CELL])
            if at:
                later = (later * seen[:, at]) @ self.moves[at - 1].transpose(0, 2, 1)
                later /= later.max(axis=2, keepdims=True)
        draws = self._draw(states, weights[:, :, 0], random) if random else np.empty(0)
        return np.array(means[::-1]).T, draws

    def _draw(
        self, states: list[np.ndarray], weights: np.ndarray, random: np.random.RandomState
    ) -> np.ndarray:
        def choose(chances: np.ndarray) -> np.ndarray:
            totals = chances.cumsum(axis=1)
            even = (random.permutation(DRAWS) + 0.5) / DRAWS
            return (totals < even[:, None] * totals[:, -1:]).sum(axis=1)

        version = np.arange(DRAWS) % weights.shape[1]
        size = choose(weights.T[version])
        cells = [choose(states[-1][size, version])]
        for state, move in zip(states[-2::-1], self.moves[::-1], strict=True):
            into = np.ascontiguousarray(move.transpose(0, 2, 1))
            cells.append(choose(state[size, version] * into[size, cells[-1]]))
        return _SHARES[_SHARE_OF_CELL][np.array(cells[::-1]).T]
