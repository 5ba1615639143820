"""Walks, with the queries as methods."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from ._context import Context, describe, slots, verbatim
from ._values import Explanation, Table


class Walk:
    """A walk, a walk with a start, or a sample of its runs.

    Without a start, a query gives a `Table` over all starts. T is the number of steps.
    Get one from `line`, `mirror`, `rectangle`, `box` or `Script.walk`.
    """

    def __init__(self, context: Context, text: str, digits: int | None = None) -> None:
        # In the context, `_walk` is this walk.
        self._context, self._text, self._digits = context, text, digits

    def __repr__(self) -> str:
        return f"<Walk {self._text}>"

    def _derive(self, query: str, *values: Any) -> Walk:
        context, _ = self._context.execute(f"let _walk = _walk.{query}", *values)
        return Walk(context, f"{self._text}.{describe(query, *values)}", self._digits)

    def _ask(self, query: str, *values: Any) -> Any:
        if self._digits is None:
            return self._context.evaluate(f"_walk.{query}", *values)
        return self._context.evaluate(f"decimal(_walk.{query}, {{}})", *values, self._digits)

    def at(self, *state: Any) -> Walk:
        """The walk from one start."""
        return self._derive(f"at({slots(state)})", *state)

    def given(self, *boundaries: str) -> Walk:
        """The walk conditioned on ending at one of these boundaries."""
        return self._derive(verbatim(f"given({', '.join(boundaries)})"))

    def simulate(self, runs: int, max_steps: int | None = None, *, seed: int | None = None) -> Walk:
        """Random runs, which answer the same queries. The same `seed` gives the same runs."""
        counts = (runs,) if max_steps is None else (runs, max_steps)
        context = self._context if seed is None else replace(self._context, seed=seed)
        return Walk(context, self._text, self._digits)._derive(
            f"simulate({slots(counts)})", *counts
        )

    def to_digits(self, digits: int) -> Walk:
        """The same walk, with answers correctly rounded. That is quicker than a long fraction."""
        return Walk(self._context, self._text, digits)

    def exit(self) -> Any:
        """The `Form` of exit probabilities."""
        return self._ask("exit")

    def probability(self, *boundaries: str) -> Any:
        """The probability of ending at one of these boundaries."""
        return self._ask(verbatim(f"probability({', '.join(boundaries)})"))

    def duration(self) -> Any:
        """The mean of T."""
        return self._ask("duration")

    def variance(self) -> Any:
        """The variance of T."""
        return self._ask("variance")

    def stddev(self) -> Any:
        """The standard deviation of T."""
        return self._ask("stddev")

    def moment(self, k: int) -> Any:
        """The mean of T^k."""
        return self._ask("moment({})", k)

    def factorial_moment(self, k: int) -> Any:
        """The mean of T(T - 1)…(T - k + 1)."""
        return self._ask("factorial_moment({})", k)

    def pgf(self, t: Any) -> Any:
        """The sum of P(T = n) t^n."""
        return self._ask("pgf({})", t)

    def ends_at(self, n: int) -> Any:
        """P(T = n)."""
        return self._ask("ends_at({})", n)

    def ends_by(self, n: int) -> Any:
        """P(T <= n)."""
        return self._ask("ends_by({})", n)

    def quantile(self, q: Any) -> Any:
        """The least n with P(T <= n) >= q."""
        return self._ask("quantile({})", q)

    def distribution(self, n: int) -> Table:
        """P(T = k) for k from 0 to n."""
        table: Table = self._ask("distribution({})", n)
        return table

    def landing(self) -> Table:
        """The probability of stopping in each state."""
        table: Table = self._ask("landing")
        return table

    def visits(self) -> Table:
        """The mean number of steps taken from each state."""
        table: Table = self._ask("visits")
        return table

    def _ask_in_coordinates(self, name: str, expression: Any) -> Any:
        # A name in a string is not made a symbol here, so a misspelt coordinate is an error.
        if isinstance(expression, str):
            return self._ask(verbatim(f"{name}({expression})"))
        return self._ask(f"{name}({{}})", expression)

    def expect(self, payoff: Any) -> Any:
        """The mean of a payoff where the walk stops, written in the coordinates: `"x^2"`."""
        return self._ask_in_coordinates("expect", payoff)

    def total(self, reward: Any) -> Any:
        """The mean of the sum of a reward over the states from which a step is taken."""
        return self._ask_in_coordinates("total", reward)

    def explain(self, query: str = "exit") -> Explanation:
        """The derivation of a query, such as `"duration"` or `"probability(R)"`."""
        explanation: Explanation = self._context.execute(verbatim(f"explain _walk.{query}"))[1][0][
            0
        ]
        return explanation

    def _save(self, statement: str, path: str | os.PathLike[str]) -> None:
        escaped = os.fspath(path).replace("\\", "\\\\").replace('"', '\\"')
        self._context.execute(verbatim(f'{statement} to "{escaped}"'))

    def plot(self, query: str, path: str | os.PathLike[str]) -> None:
        """Draws a query, such as `"duration"`, in an SVG or PNG file."""
        self._save(f"plot _walk.{query}", path)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes the chain from this start in the PRISM language."""
        self._save("export _walk", path)
