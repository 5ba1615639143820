"""Chains from the objects of other libraries, and from functions."""

import pickle
from fractions import Fraction

import networkx
import numpy
import pandas
import pytest
import scipy.sparse
import stormpy
import sympy

import walkform

ROWS = [[1, 1, 1], [1, 0, 1], [2, 2, 3]]
EXACT = [[Fraction(own, sum(row)) for own in row] for row in ROWS]
FLOATS = numpy.array(EXACT, dtype=float)


def shares():
    law = walkform.chain(EXACT).stationary()
    return [law[state] for state in range(3)]


def tosses(last):
    return {} if last == ("H", "T") else {(*last[-1:], coin): 0.5 for coin in "HT"}


def test_the_law_balances():
    law = shares()
    assert sum(law) == 1
    assert [sum(law[i] * EXACT[i][j] for i in range(3)) for j in range(3)] == law


@pytest.mark.parametrize(
    "matrix",
    [
        FLOATS,
        FLOATS.tolist(),
        scipy.sparse.csr_matrix(FLOATS),
        scipy.sparse.coo_array(FLOATS),
        sympy.Matrix(EXACT),
        pandas.DataFrame(FLOATS),
    ],
)
def test_each_kind_of_matrix_gives_the_exact_law(matrix):
    assert list(walkform.chain(matrix).stationary().values()) == shares()


def test_what_is_inferred_is_a_warning_unless_it_is_said():
    with pytest.warns(UserWarning, match="counts"):
        counted = walkform.chain(numpy.array(ROWS))
    with pytest.warns(UserWarning, match="transposed"):
        turned = walkform.chain(FLOATS.T)
    with pytest.warns(UserWarning, match="rescaled"):
        short = walkform.chain(FLOATS.astype("float32"))
    said = walkform.chain(numpy.array(ROWS).T, kind="counts", by="columns")
    for chain in (counted, turned, said):
        assert list(chain.stationary().values()) == shares()
    assert float(short.stationary()[0]) == pytest.approx(shares()[0], abs=1e-6)


def test_a_frame_is_matched_by_its_labels():
    frame = pandas.DataFrame([[0.25, 0.25, 0.5], [0, 1, 0]], ["a", "b"], ["Won game", "a", "b"])
    start = walkform.chain(frame).at("a")
    assert (start.duration(), start.probability("Won game")) == (6, 1)
    assert start.exit()["Won game"] == 1
    assert start.after(1).to_pandas()["value"]["b"] == Fraction(1, 2)
    assert list(walkform.chain(frame).at("b").after(1).to_numpy()) == [0, 1, 0]


def test_formulas_and_rates():
    a, b = sympy.symbols("a b", positive=True)
    chain = walkform.chain(sympy.Matrix([[-a, a], [b, -b]]), ["up", "down"], kind="rates")
    assert sympy.simplify(chain.stationary()["up"].to_sympy() - b / (a + b)) == 0
    timed = walkform.chain([[0, 4], [0, 0]], kind="rates").at(0)
    assert float(timed.to_digits(15).ends_by(0.5)) == pytest.approx(1 - numpy.exp(-2), abs=1e-14)


def test_graphs():
    grid = walkform.graph(networkx.grid_2d_graph(3, 3))
    assert grid.stationary()[1, 1] == Fraction(4, 24)
    assert grid.until(lambda node: node == (0, 0)).leaving((0, 0)).duration() == 12
    assert grid.classes()[0][1:] == (True, 2)
    arrows = networkx.MultiDiGraph([("a", "b"), ("a", "b"), ("a", "c", {"weight": 0.5})])
    assert walkform.graph(arrows).at("a").probability("c") == Fraction(1, 5)
    assert walkform.graph([("a", "b"), ("b", "c", 2)]).stationary()["c"] == Fraction(1, 3)


def test_functions_of_the_state():
    start = walkform.walk(tosses).at(())
    assert start.duration() == pickle.loads(pickle.dumps(start)).duration() == 4
    assert start.total(len) == 5
    assert start.landing()["H", "T"] == 1
    p = walkform.symbols("p")
    coin = walkform.walk(lambda n: [(n, 1 - p), (n + 1, p)] if n < 2 else [])
    assert coin.at(0).duration() == 2 / p
    assert walkform.rectangle(3, 3).at(1, 1).expect(lambda x, y: x * y) == 1
    with pytest.raises(walkform.WalkError, match="x = 0.*ZeroDivisionError"):
        walkform.line(3).at(1).expect(lambda x: Fraction(1, x))


def test_a_table_of_probabilities():
    after = walkform.line(5).at(2).after(1)
    assert (after[2], 2 in after, after.get(2)) == (0, False, None)
    assert after.expect("x^2") == after.expect(lambda x: x * x) == 5
    assert walkform.line(5).from_(after).duration() == 5
    assert walkform.line(5).from_({1: 0.5, 2: 0.5}).until(Low="x == 1").probability("Low") == 0.875
    with pytest.raises(KeyError):
        walkform.chain(EXACT).stationary()[3]
    assert pickle.loads(pickle.dumps(after))[2] == 0


def test_the_long_run_on_a_half_line():
    script = walkform.run("walk queue { states n >= 0; step 1 rate 2; step -1 rate 3 if n > 0 }")
    law = script.walk("queue").stationary()
    assert (law[3], law.expect("n"), str(law["k"])) == (Fraction(8, 81), 2, "(2/3)^k/3")
    assert str(script.walk("queue").to_digits(3).stationary()[3]) == "0.0988"


def test_a_loaded_chain_pickles_with_its_file(tmp_path):
    (tmp_path / "c.csv").write_text(",a,b c\na,0.75,0.25\n")
    (tmp_path / "s.walk").write_text('let c = load("c.csv")')
    walks = [walkform.load(tmp_path / "c.csv"), walkform.run(tmp_path / "s.walk").walk("c")]
    stored = pickle.dumps(walks)
    (tmp_path / "c.csv").unlink()
    assert [walk.at("a").duration() for walk in pickle.loads(stored)] == [4, 4]
    assert pickle.loads(pickle.dumps(walks[0].at("a").exit())).to_latex().count("b c") == 1
    assert b"b c" in walks[0].diagram().content
    with pytest.raises(walkform.WalkError, match="No such file"):
        walkform.load(tmp_path / "c.csv")


@pytest.mark.parametrize(
    ("matrix", "error", "message"),
    [
        ([[1, 0]], ValueError, "square"),
        (numpy.ones(3), ValueError, "square"),
        ([[float("nan"), 1], [0, 1]], ValueError, "nan in row 0, column 0"),
        ([[0.5, 0.25], [0, 1]], walkform.WalkError, "error: the row of `0` sums to 3/4"),
    ],
)
def test_a_wrong_matrix_is_refused(matrix, error, message):
    with pytest.raises(error, match=message):
        walkform.chain(matrix)


def test_storm_reads_an_export_with_rates(tmp_path):
    start = walkform.chain([[0, 2, 1], [3, 0, 0], [0, 0, 0]], ["a", "b", "the end"], kind="rates")
    with pytest.warns(UserWarning, match="for PRISM"):
        start.at("a").export(tmp_path / "c.prism")
    program = stormpy.parse_prism_program(str(tmp_path / "c.prism"))
    [formula] = stormpy.parse_properties('R=? [F "the_end"]', program)
    chain = stormpy.build_model[stormpy.Rational](program, [formula])
    value = stormpy.model_checking(chain, formula)[chain.initial_states[0]]
    assert Fraction(str(value).split()[0]) == start.at("a").duration() == Fraction(5, 3)


def test_the_long_run_on_an_open_strip():
    script = walkform.run(
        "walk queue { states n >= 0, 0 <= on <= 1; step (1, 0) rate 1; jump (n, 1 - on) rate 1\n"
        "step (-1, 0) rate 3 if n > 0 and on == 1 }"
    )
    law = script.walk("queue").stationary()
    assert (law[0, 1], law.expect("on")) == (Fraction(1, 6), Fraction(1, 2))
    assert len(law.rows) == 2


def test_a_triangle_has_a_polynomial():
    script = walkform.run(
        "walk three(n) { states 0 < x < n, 0 < y < n - x; boundary Out: otherwise\n"
        "step d for d in [(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)] }"
    )
    duration = script.walk("three", "a + b + c").at("a", "b").duration()
    assert str(duration) == "3*a*b*c/(a + b + c)"
