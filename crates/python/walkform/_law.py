"""The long run on a half-line, an open strip, or a line of symbolic size."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from ._asking import Asked
    from ._formula import Value


class Law:
    """The share of each state: `law[3]`, `law[3, 1]`, or `law["n"]` for a formula.

    `rows` pairs each state that has a formula of its own with its share.
    One that holds a symbol stands for all the rest.
    """

    # Python would otherwise count through its states for ever.
    __iter__ = None

    def __init__(self, rows: list[tuple[Value, Value]], asked: Asked) -> None:
        self.rows, self._asked = rows, asked

    def __repr__(self) -> str:
        return "\n".join(f"{state}\t{share}" for state, share in self.rows)

    def __getitem__(self, state: Any) -> Value:
        return cast("Value", self._asked.at(state))

    def expect(self, payoff: Any) -> Value:
        """The mean of a `payoff`, which is written in the coordinates."""
        return cast("Value", self._asked.expect(payoff))
