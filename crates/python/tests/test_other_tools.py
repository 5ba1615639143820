"""Other tools read what the command writes."""

import shutil
import subprocess
from fractions import Fraction

import pytest
import stormpy
import sympy

AWKWARD = """walk w {
    states -3 < min < 3, 0 <= α < 2
    step (1, 0) if α == 0; step (-1, 0) weight 10^30 if α == 0; jump (0, 1)
    boundary init: min > 0; boundary Low: otherwise
}"""


def storm(path, query, number=stormpy.build_model[stormpy.Rational]):
    program = stormpy.parse_prism_program(str(path))
    properties = stormpy.parse_properties(query, program)
    model = number(program, properties)
    return str(stormpy.model_checking(model, properties[0])[model.initial_states[0]])


@pytest.mark.parametrize(
    ("script", "query", "in_prism"),
    [
        (
            "let s = rectangle(7, 6, [1/10, 1/5, 3/10, 2/5]).at(2, 3)",
            "probability(U)",
            'P=? [F "U"]',
        ),
        ("let s = rectangle(7, 6).at(2, 3)", "duration", 'R=? [F "stopped"]'),
        ("let s = line(9, [[-2, 1/2], [0, 1/4], [3, 1/4]]).at(4)", "probability(L)", 'P=? [F "L"]'),
        ("let s = line(9).at(9)", "probability(R)", 'P=? [F "R"]'),
        (AWKWARD + "; let s = w.at(0, 0)", "probability(init)", 'P=? [F "init_"]'),
    ],
)
def test_storm_finds_the_same_fraction(command, tmp_path, script, query, in_prism):
    expected = command("-e", f'{script}; export s to "{tmp_path}/w.prism"; print s.{query}')
    assert Fraction(storm(tmp_path / "w.prism", in_prism).split()[0]) == Fraction(expected)


def test_storm_finds_the_same_formula(command, tmp_path):
    script = "symbol p; let s = line(5, [[-1, 1 - p^2], [2, p^2]]).at(2); s.probability(R)"
    expected = command("-e", script, "-e", f'export s to "{tmp_path}/w.prism"')
    found = storm(
        tmp_path / "w.prism", 'P=? [F "R"]', stormpy.build_model[stormpy.RationalFunction]
    )
    assert sympy.cancel(sympy.sympify(found) - sympy.sympify(expected)) == 0


@pytest.mark.parametrize(
    "query",
    [
        "line(n, [[-1, 1 - p], [1, p]]).at(x).variance",
        "line(n, [[-2, 1/3], [1, 2/3]]).at(x).duration",
        "line(n, [[-1, 1/2], [2, 1/2]]).at(x).probability(R)",
        "mirror(n, [p, 1/2 - p, 1/2]).at(x).probability(R)",
        "mirror(n, [p, 1/2 - p, 1/2]).at(x).duration",
        "rectangle(4, 3).at(2, 1).pgf(p)",
    ],
)
def test_sympy_reads_the_formulas(command, query):
    formula = sympy.sympify(command("-e", f"symbol n, x, p; {query}"))
    exact = sympy.sympify(command("-e", f"let (n, x, p) = (7, 3, 1/5); {query}"))
    assert (
        abs((formula.subs({"n": 7, "x": 3, "p": sympy.Rational(1, 5)}) - exact).evalf(50)) < 1e-40
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no LaTeX here")
def test_latex_compiles_without_packages(command, tmp_path):
    script = r"""
        symbol N, x, α, long_name
        print "100% of $x_1 & {y}^2 #1 ~ \ <é|> \input{a} β"
        print 3/8, -inf, true, [1/2, (1, "]")], decimal(1/3^30, 4)
        print rectangle(3, 4).exit, rectangle(3, 4).duration
        print mirror(N, [α, 1/2 - α, 1/2]).at(x).duration, long_name^2, identify(0.33333333333, 10)
        print rectangle(160, 160).at(80, 80).duration
        explain rectangle(3, 3).duration; explain rectangle(12, 12).at(1, 1).variance
        explain mirror(5, [1/3, 1/3, 1/3]).exit; explain line(N).at(x).duration
    """
    body = command("--format", "latex", "-e", script)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, check=False
    )
    assert run.returncode == 0, run.stdout[-1000:]
