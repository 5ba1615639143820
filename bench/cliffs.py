"""Walks on which exact fractions are hopeless, with what others use for their digits."""

import math
from typing import Any

import flint
import numpy
import scipy.sparse
import scipy.sparse.linalg

POPULATION = """walk population {
  states 0 < x < 500
  let p = 1.01*x/(1.01*x + 500 - x)
  jump k with binomial(500, k)*p^k*(1 - p)^(500 - k) for k in 0..500
  boundary Lost: x == 0
  boundary Fixed: x == 500
}
decimal(population.at(1).probability(Fixed), 20)"""
ELLIPSOID = """walk ellipsoid {
  states x, y, z
  step d for d in [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)]
  boundary Out: x^2 + 2*y^2 + 3*z^2 + x*y + y*z + x >= 84^2
}
decimal(ellipsoid.at(1, 2, 3).duration, 15)"""
SCRAMBLED = """walk scrambled {
  states 0 < x < 1000003
  jump (a*x + b) mod 1000003 for (a, b) in [(2, 1), (3, 2), (1, 1)]
  boundary Home: x == 0
}
decimal(scrambled.at(1).duration, 15)"""
WEDGE = """walk wedge {
  states 0 < a < 400, 0 < b < (400 - a)/2
  step d for d in [(1, 0), (-1, 0), (0, 1), (0, -1)]
  boundary Out: otherwise
}
decimal(wedge.at(100, 80).ends_by(16000), 10)"""
RIVALS = """walk rivals {
  states 0 < a <= 300, 0 < b <= 300
  step (1, 0) rate 3*a*(300 - a); step (-1, 0) rate 300*a + a*b/10
  step (0, 1) rate 3*b*(300 - b); step (0, -1) rate 300*b + a*b/7
  boundary Extinct: otherwise
}
decimal(rivals.at(70, 70).duration, 15)"""
RISK = """let second(dice) = if len(dice) == 2 then min(dice) else sum(dice) - max(dice) - min(dice)
let rolls = [
  [[a] for a in 1..6], [[a, b] for a in 1..6, b in 1..6],
  [[a, b, c] for a in 1..6, b in 1..6, c in 1..6]
]
let duel(u, v) = if u > v then (0, -1) else (-1, 0)
let later(A, D) = if min(len(A), len(D)) == 2 then duel(second(A), second(D)) else (0, 0)
let losses(A, D) = duel(max(A), max(D)) + later(A, D)
walk battle {
  states attack > 1, defence > 0
  step losses(A, D) for A in rolls[min(3, attack - 1)], D in rolls[min(2, defence)]
  boundary Taken: defence == 0
  boundary Held: attack == 1
}
decimal(battle.at(30, 30).probability(Taken), 15)"""


def _simple_walk(inside: Any, start: tuple[int, ...]) -> tuple[Any, int]:
    """The steps among the cells `inside`, which touch no edge, and the number of the `start`."""
    cells = numpy.flatnonzero(inside)
    numbers = numpy.full(inside.size, -1)
    numbers[cells] = numpy.arange(len(cells))
    strides = numpy.array(inside.strides) // inside.itemsize
    targets = numbers[cells[:, None] + numpy.concatenate([-strides, strides[::-1]])]
    stays = targets >= 0
    ends = numpy.concatenate([[0], stays.sum(axis=1).cumsum()])
    chances = numpy.full(ends[-1], 1 / (2 * inside.ndim))
    steps = scipy.sparse.csr_matrix((chances, targets[stays], ends), (len(cells),) * 2)
    return steps, numbers[numpy.ravel_multi_index(start, inside.shape)]


def _durations(method: Any, steps: Any) -> Any:
    size = steps.shape[0]
    durations, _ = method(scipy.sparse.eye(size).tocsr() - steps, numpy.ones(size), rtol=1e-10)
    return durations


def arb_population() -> str:
    flint.ctx.prec = 128
    ways = [flint.arb(math.comb(500, k)) for k in range(501)]
    rows, wins = [], []
    for x in range(1, 500):
        odds = flint.arb(101 * x) / (100 * (500 - x))
        chance, row = (1 + odds) ** -500, []
        for k in range(1, 500):
            chance *= odds
            row.append((k == x) - ways[k] * chance)
        rows.append(row)
        wins.append([chance * odds])
    return str(flint.arb_mat(rows).solve(flint.arb_mat(wins))[0, 0].str(20, radius=False))


def scipy_ellipsoid() -> str:
    x, y, z = numpy.ogrid[-100:101, -100:101, -100:101]
    inside = x * x + 2 * y * y + 3 * z * z + x * y + y * z + x < 84**2
    steps, start = _simple_walk(inside, (101, 102, 103))
    return str(_durations(scipy.sparse.linalg.cg, steps)[start])


def scipy_scrambled() -> str:
    size = 1000003
    targets = (numpy.outer(numpy.arange(size), [2, 3, 1]) + [1, 2, 1]).ravel() % size
    ends = numpy.arange(0, 3 * size + 1, 3)
    steps = scipy.sparse.csr_matrix((numpy.full(3 * size, 1 / 3), targets, ends))
    return str(_durations(scipy.sparse.linalg.lgmres, steps[1:, 1:])[0])


def scipy_wedge() -> str:
    a, b = numpy.ogrid[:401, :201]
    steps, start = _simple_walk((a > 0) & (b > 0) & (a + 2 * b < 400), (100, 80))
    left = numpy.ones(steps.shape[0])
    for _ in range(16000):
        left = steps @ left
    return str(1 - left[start])
