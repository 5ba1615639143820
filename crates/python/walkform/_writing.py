"""Python values as expressions of the language."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from ._values import spell_fraction

NAME = r"[^\W\d]\w*"


def write(value: Any, symbols: set[str], known: Collection[str]) -> str:
    """The expression for `value`. Its symbols are added to `symbols`.

    A string is an expression already, and the names in it that are not `known` are symbols.
    """
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        symbols.update(
            name for name in re.findall(rf"(?<![\w.]){NAME}", value) if name not in known
        )
        return value
    if isinstance(value, Rational):
        return spell_fraction(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Real | Decimal):
        if math.isnan(value):
            raise ValueError("NaN is not a number")
        return str(value).replace("Infinity", "inf")
    for attribute in ("free_symbols", "symbols"):
        if hasattr(value, attribute):
            symbols.update(map(str, getattr(value, attribute)))
            return str(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes | Mapping):
        items = [write(item, symbols, known) for item in value]
        return ("({})" if isinstance(value, tuple) and len(items) > 1 else "[{}]").format(
            ", ".join(items)
        )
    raise TypeError(f"Walkform cannot take a value of the type {type(value).__name__}")
