"""Exact answers about random walks that stop at a boundary.

>>> import walkform
>>> print(walkform.rectangle(3, 3).at(1, 1).exit())
3/8*L + 1/8*U + 1/8*R + 3/8*B
"""

from ._formula import Formula, symbols
from ._native import AssertionFailed, LimitError, WalkError
from ._script import Script, box, evaluate, line, mirror, rectangle, run
from ._values import Digits, Explanation, Form, Number, Table
from ._walk import Walk

__all__ = [
    "AssertionFailed",
    "Digits",
    "Explanation",
    "Form",
    "Formula",
    "LimitError",
    "Number",
    "Script",
    "Table",
    "Walk",
    "WalkError",
    "box",
    "evaluate",
    "line",
    "mirror",
    "rectangle",
    "run",
    "symbols",
]
