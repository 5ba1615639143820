"""The tables of the performance page. It stops if Walkform and a peer give different answers."""

import math
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path

import cliffs
import data
import games
import models
import peers
from timing import Timing, patient_peer, peer, process, walkform, warm_peer

Rows = Iterator[list[str]]

FORMULA = "symbol p; line({0}, [[-1, 1 - p], [2, p]]).at({0}/2).probability(R)"
LINE = "line({}, [[-1, 1/3], [1, 1/3], [2, 1/3]])"
GAMBLERS = """walk gamblers(N) {
  states 0 < a < N, 0 < b < N - a
  step (i, j) for i in -1..1, j in -1..1 if i != j
  boundary Out: otherwise
}
"""
KNIGHT = """walk knight {
  states 1 <= x <= 100, 1 <= y <= 100
  step (i, j) for i in -2..2, j in -2..2 if abs(i*j) == 2
  boundary Off: otherwise
}
knight.at(30, 41).duration"""
FIELD = """walk field {
  states 0 < x < 100, 0 < y < 100
  step (1, 0) weight 1 + (x + 2*y) mod 5; step (0, 1) weight 1 + x*y mod 3
  step (-1, 0) weight 3; step (0, -1) weight 2
  boundary Out: otherwise
}
field.at(50, 50).duration"""


def square(size: int, query: str = "duration") -> str:
    return f"rectangle({size}, {size}).at({size // 2}, {size // 2}).{query}"


def drifting(size: int, query: str = "duration") -> str:
    return f"rectangle({size}, {size}, [1/10, 1/5, 3/10, 2/5]).at({size // 2}, {size // 2}).{query}"


def agree(ours: str, theirs: str) -> None:
    if ours != theirs:
        sys.exit(f"the answers differ: {ours[:80]} and {theirs[:80]}")


def figure(value: float) -> str:
    return f"{Decimal(f'{value:.2g}'):,f}"


def cost(timing: Timing) -> list[str]:
    return [f"{figure(timing.seconds)} s", f"{figure(timing.megabytes)} MB"]


def against(work: str, ours: Timing, name: str, theirs: Timing) -> list[str]:
    return [
        work,
        *cost(ours),
        name,
        f"{figure(theirs.seconds)} s",
        figure(theirs.seconds / ours.seconds),
    ]


def race(work: str, script: str, name: str, theirs: Timing) -> list[str]:
    ours = walkform(script)
    agree(ours.answer, theirs.answer)
    return against(work, ours, name, theirs)


def alone(scripts: dict[str, str]) -> Rows:
    """Work that no peer does."""
    for work, script in scripts.items():
        yield [work, *cost(walkform(script)), "", "", ""]


HEADER = ["Work", "Time", "Memory", "Peer", "Its time", "Ratio"]


def exact() -> Rows:
    yield HEADER
    yield race("Square 40", square(40), "Storm", peer(peers.storm_square, 40))
    drift = peer(peers.flint_square, 160, 1, 2, 3, 4)
    yield race("Square 160 with drift", drifting(160), "FLINT", drift)
    large = peer(peers.flint_square, 320)
    yield race("Square 320", square(320), "FLINT", large)
    yield from alone(
        {
            "All 25,281 values of square 160": "rectangle(160, 160).duration",
            "A line of 10^6, steps -1, 1, 2": LINE.format("10^6") + ".at(500000).duration",
        }
    )


def boxes() -> Rows:
    yield ["Work", "Time", "Memory", "Characters in the answer"]
    for work, script in {
        "Square 640 with drift": drifting(640),
        "Square 2,000 with drift": drifting(2000),
        "`rectangle(10^5, 20)`, from the centre": "rectangle(10^5, 20).at(50000, 10).duration",
        "`box(60, 60, 60)`, from the centre": "box(60, 60, 60).at(30, 30, 30).duration",
        "30 digits on 10^5 × 10^5, from (30000, 40000)": (
            "decimal(rectangle(10^5, 10^5).at(30000, 40000).duration, 30)"
        ),
        "15 digits of one exit of 1,000 × 1,000 × 1,000": (
            "decimal(box(1000, 1000, 1000).at(200, 300, 400).probability(L), 15)"
        ),
    }.items():
        ours = walkform(script)
        yield [work, *cost(ours), f"{len(ours.answer):,}"]


def irregular() -> Rows:
    yield ["Work", "Time", "Memory", "Characters in the answer"]
    for work, script in {
        "A knight on 100 × 100": KNIGHT,
        "Three gamblers with 200 in all": GAMBLERS + "gamblers(200).at(50, 70).duration",
        "`mirror(10^4, [1/2, 1/5, 3/10])`": "mirror(10^4, [1/2, 1/5, 3/10]).at(3000).duration",
        "100 × 100, with weights that vary": FIELD,
    }.items():
        ours = walkform(script)
        yield [work, *cost(ours), f"{len(ours.answer):,}"]


def formulas() -> Rows:
    yield HEADER
    ours, theirs = walkform(FORMULA.format(100)), peer(peers.storm_formula, 100)
    agree(walkform(f"symbol p; {ours.answer} == {theirs.answer}").answer, "true")
    yield against("A line of 100, in `p`", ours, "Storm", theirs)
    yield from alone(
        {
            "A line of 1,000, in `p`": FORMULA.format(1000),
            "`pgf(t)` on square 20": "symbol t; " + square(20, "pgf(t)"),
            "7 × 7, in three probabilities": (
                "symbol a, b, c; rectangle(7, 7, [a, b, c, 1 - a - b - c]).at(3, 3).duration"
            ),
        }
    )


def digits() -> Rows:
    yield HEADER
    ours = walkform(GAMBLERS + "gamblers(1501).at(400, 500).duration", "--digits", "30")
    theirs = peer(peers.scipy_gamblers, 1501, 400, 500)
    agree(ours.answer, walkform("decimal(3*400*500*601/1501, 30)").answer)
    agree(f"{float(ours.answer):.8g}", f"{float(theirs.answer):.8g}")
    yield against("Three gamblers with 1,501 in all, 30 digits", ours, "SciPy, unproved", theirs)
    for work, script, name, solve in [
        (
            "Wright–Fisher, 500 individuals, 20 digits",
            cliffs.POPULATION,
            "Arb",
            cliffs.arb_population,
        ),
        (
            "An ellipsoid of 10^6 states, 15 digits",
            cliffs.ELLIPSOID,
            "SciPy, unproved",
            cliffs.scipy_ellipsoid,
        ),
        (
            "10^6 states with no geometry, 15 digits",
            cliffs.SCRAMBLED,
            "SciPy, unproved",
            cliffs.scipy_scrambled,
        ),
        (
            "`ends_by(16000)` on 40,000 states, 10 digits",
            cliffs.WEDGE,
            "SciPy, unproved",
            cliffs.scipy_wedge,
        ),
    ]:
        ours, theirs = walkform(script), peer(solve)
        agree(f"{float(ours.answer):.8g}", f"{float(theirs.answer):.8g}")
        yield against(work, ours, name, theirs)
    yield from alone(
        {
            "A battle of Risk, with 7,776 rolls a state": cliffs.RISK,
            "90,000 states that last 10^50 steps, 15 digits": cliffs.RIVALS,
        }
    )


def chains() -> Rows:
    yield HEADER
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chain.csv")
        theirs = peer(peers.flint_stationary(data.dense(path, 300)))
        ours = walkform(f'load("{path}").stationary')
        agree(ours.answer.splitlines()[0], f"1\t{theirs.answer}")
        yield against("`stationary` of 300 states, dense", ours, "FLINT, `fmpq_mat.solve`", theirs)
        for numbers in ("counts", "doubles"):
            for rows in (10**6, 10**7):
                path = Path(folder, f"{numbers}{rows}.csv")
                data.edges(path, rows, as_doubles=numbers == "doubles")
                ours = walkform(f'len(load("{path}").at("s0").after(1))')
                theirs = warm_peer(peers.pandas_rows, path)
                agree(f"{ours.answer} {rows}", f"{data.DEGREE} {theirs.answer}")
                work = f"`load` of {rows:,} moves, as {numbers}"
                yield against(work, ours, "pandas, `read_csv`", theirs)
                path.unlink()


def decisions() -> Rows:
    yield HEADER
    for work, script, model, question in [
        ("Bold play, to a goal of 1,000", games.BOLD, games.bold(), "Pmax=? [F x=1000]"),
        ("The race to 100", games.RACE, games.race(), "Pmax=? [F b=0]"),
    ]:
        ours, theirs = walkform(script), patient_peer(peers.storm_best, model, question)
        if theirs.answer:
            agree(ours.answer, theirs.answer)
        yield against(work, ours, "Storm" if theirs.answer else "Storm, unfinished", theirs)


def paper_line() -> Rows:
    yield ["N", "`--method direct`", "`--method seeds`", "`--method auto`"]
    for size in range(100, 121, 5):
        runs = [
            walkform(LINE.format(size) + ".duration", "--method", method)
            for method in ("direct", "seeds", "auto")
        ]
        for run in runs[1:]:
            agree(run.answer, runs[0].answer)
        yield [str(size), *(cost(run)[0] for run in runs)]


def paper_square() -> Rows:
    yield ["M", "Double sum", "`--method seeds`", "`--method auto`"]
    for size in (10, 20, 40, 60):
        sums = walkform(
            f"[[kmet_petkovsek({size}, x, y) for y in 1..{size - 1}] for x in 1..{size - 1}]"
        )
        script = f"decimal(list(rectangle({size}, {size}).duration), 12)"
        runs = [walkform(script, "--method", method) for method in ("seeds", "auto")]
        for run in runs:
            agree(run.answer, sums.answer)
        yield [str(size), *(cost(run)[0] for run in [sums, *runs])]


def growth() -> Rows:
    yield ["M", "States", "Characters in the answer", "Time", "Memory", "Per state and digit"]
    for size in (100, 200, 400):
        ours = walkform(drifting(size, "until((x, y) == (7, 9)).duration"))
        states, length = (size - 1) ** 2, len(ours.answer)
        # A proof by Hadamard's bound lifts past it by the length of the numerator.
        bits = states * math.log2(math.hypot(10, 1, 2, 3, 4)) + length / 2 * math.log2(10)
        each = figure(1e9 * ours.seconds / (states * bits / 45))
        yield [str(size), f"{states:,}", f"{length:,}", *cost(ours), f"{each} ns"]


def scripts() -> Rows:
    sizes = (10**4, 10**5)
    yield ["Work", *(f"n = {n:,}" for n in sizes)]
    lines = ("let a = 0\n" + "let a = a + 1\nprint a\n" * (n // 2) for n in sizes)
    yield ["A script of n lines", *(", ".join(cost(walkform(script))) for script in lines)]
    for work, script in {
        "A step table of n rows": "line(5, [[k, 1/{0}] for k in -{0}/2..{0}/2 - 1]).duration",
        "A loop over n walks": "for k in 1..{0} {{ line(4, [[1, 1/k], [0, 1 - 1/k]]).exit }}",
        "A loop of n sums": "for k in 1..{0} {{ print k + 1/k }}",
    }.items():
        yield [work, *(", ".join(cost(walkform(script.format(n)))) for n in sizes)]


def prism(folder: Path) -> Rows:
    """A peer that runs out of time is counted at that time. One that refuses has no ratio."""
    patience = 45
    yield [
        "Model",
        "Property",
        "Time",
        "Memory",
        "Storm in doubles",
        "Ratio",
        "Storm in fractions",
        "Ratio",
    ]
    for group in models.groups(folder):
        all_ratios = []
        for instance in group:
            title = f"{instance.path.stem} {instance.constants.replace(',', ', ')}".strip()
            try:
                ours = process(instance.arguments)
            except subprocess.CalledProcessError:
                yield [title, instance.name, "refused", *[""] * 5]
                continue
            rough, exact = (
                patient_peer(models.storm, instance, own, seconds=patience) for own in (False, True)
            )
            if any(not own.answer and own.seconds < patience for own in (rough, exact)):
                yield [title, instance.name, *cost(ours), "refused", *[""] * 3]
                continue
            if exact.answer:
                agree(ours.answer, exact.answer)
            all_ratios.append([own.seconds / ours.seconds for own in (rough, exact)])
            cells = [
                ("" if own.answer else "over ") + text
                for own, ratio in zip((rough, exact), all_ratios[-1], strict=True)
                for text in (f"{figure(own.seconds)} s", figure(ratio))
            ]
            yield [title, instance.name, *cost(ours), *cells]
        means = [figure(statistics.geometric_mean(own)) for own in zip(*all_ratios, strict=True)]
        if means:
            yield ["Geometric mean", "", "", "", "", means[0], "", means[1]]


SECTIONS: list[Callable[[], Rows]] = [
    exact,
    boxes,
    irregular,
    formulas,
    digits,
    chains,
    decisions,
    paper_line,
    paper_square,
    growth,
    scripts,
]

if __name__ == "__main__":
    known = {section.__name__: section for section in SECTIONS}
    if odd := [name for name in sys.argv[2:] if name not in known and not Path(name).is_dir()]:
        sys.exit(f"{odd[0]} is neither a folder of models nor one of {', '.join(known)}")
    for name in sys.argv[2:] or known:
        print(f"\n{name}\n")
        for number, row in enumerate(known[name]() if name in known else prism(Path(name))):
            print(
                "| " + " | ".join(row) + " |" + ("" if number else "\n" + "|---" * len(row) + "|"),
                flush=True,
            )
