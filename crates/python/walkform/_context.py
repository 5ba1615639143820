"""A session of the engine, with the scripts that made it, so that it can be pickled."""

from __future__ import annotations

import os
import shutil
import uuid
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ._native import Session
from ._reading import read
from ._values import Explanation
from ._writing import write


@dataclass(frozen=True)
class Source:
    name: str
    text: bytes
    replacements: tuple[tuple[str, str], ...] = ()

    def run(self, session: Session, sink: Any) -> Session:
        return session.run(self.name, self.text, list(self.replacements), sink)


def _replace(path: Path, content: bytes) -> None:
    """Replaces a file only once the new one is whole."""
    new = path.with_name(f".{uuid.uuid4().hex}")
    try:
        with new.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, new)
        new.replace(path)
    finally:
        new.unlink(missing_ok=True)


@dataclass(frozen=True)
class Context:
    method: str = "auto"
    seed: int = 0
    max_states: int | None = None
    sources: tuple[Source, ...] = ()

    @cached_property
    def session(self) -> Session:
        """After unpickling, the scripts run again and their outputs are dropped."""
        session = Session(self.method, self.seed, self.max_states)
        for source in self.sources:
            session = source.run(session, lambda _: None)
        return session

    def __reduce__(self) -> Any:
        return Context, (self.method, self.seed, self.max_states, self.sources)

    def run(self, source: Source) -> tuple[Context, list[tuple[Any, ...]]]:
        """The context after `source`, and the rows that it prints."""
        rows: list[tuple[Any, ...]] = []

        def deliver(output: Any) -> None:
            match output:
                case ("row", cells):
                    rows.append(tuple(read(*cell) for cell in cells))
                case ("explanation", text, latex):
                    rows.append((Explanation(text, latex),))
                case ("file", path, content):
                    _replace(Path(path).resolve(), content)
                case ("notice", notice):
                    warnings.warn(notice, stacklevel=2)

        after = replace(self, sources=(*self.sources, source))
        vars(after)["session"] = source.run(self.session, deliver)
        return after, rows

    def execute(self, template: str, *values: Any) -> tuple[Context, list[tuple[Any, ...]]]:
        """Runs the statement that `template` makes of the `values`."""
        symbols: set[str] = set()
        known = set(self.session.names())
        statement = template.format(*(write(value, symbols, known) for value in values))
        declaration = f"symbol {', '.join(sorted(symbols))}\n" if symbols else ""
        return self.run(Source("Python", (declaration + statement).encode()))

    def evaluate(self, template: str, *values: Any) -> Any:
        return self.execute(f"print ({template}\n)", *values)[1][0][0]


def verbatim(text: str) -> str:
    """The template that gives `text`."""
    return text.replace("{", "{{").replace("}", "}}")


def slots(values: tuple[Any, ...]) -> str:
    """The template of a list of arguments."""
    return ", ".join(["{}"] * len(values))


def describe(template: str, *values: Any) -> str:
    """The expression that `template` makes of the `values`, for a person to read."""
    return template.format(*(write(value, set(), ())[:200] for value in values))
