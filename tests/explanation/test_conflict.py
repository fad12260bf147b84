"""The conflict of an infeasible model, and how `explain` shows it."""

import os
from copy import deepcopy

import numpy as np
import pytest

import ipm
from ipm.cli.main import main
from ipm.explanation import infeasibility
from ipm.explanation.budget import Budget
from ipm.instances import Everyday, NetlibSet
from ipm.support.highs import highs_with

INF = np.inf


def by_highs(lp):
    solver = highs_with(lp, output_flag=False)
    solver.run()
    return solver.getModelStatus().name


def is_confirmed(program):
    """HiGHS finds it infeasible, and feasible without any one of its bounds."""
    for name in ("row_lower", "row_upper", "col_lower", "col_upper"):
        for k in np.flatnonzero(np.isfinite(getattr(program, name))):
            rest = deepcopy(program)
            getattr(rest, name)[k] = -INF if name.endswith("lower") else INF
            if by_highs(rest) != "kOptimal":
                return False
    return by_highs(program) == "kInfeasible"


def over_budget(budget=3e6):
    """Six orders of 100 need ore through three stages, each with a yield of a half."""
    stages = np.eye(4, k=1) - 0.5 * np.eye(4)
    stages[3] = [0, 0, 0, -1]
    A = np.vstack([np.kron(np.eye(6), stages), np.tile([1000, 0, 0, 0], 6)])
    rows = [f"{name}[{k}]" for k in range(6) for name in ("crush", "smelt", "roll", "order")]
    sides = np.append(np.tile([0, 0, 0, -100], 6), budget)
    return ipm.LinearProgram(np.ones(24), A, -INF, sides, -INF, row_names=[*rows, "budget"])


def short_supply():
    lp = Everyday(model="transport", n=200).build().lp
    is_demand = np.char.startswith(lp.row_names, "demand")
    lp.row_lower = np.where(is_demand, 3 * lp.row_lower, -INF)
    lp.row_upper = np.where(is_demand, INF, lp.row_upper)
    return lp


@pytest.mark.parametrize("model", [over_budget, short_supply])
def test_a_conflict_is_irreducible_and_names_its_rows(model):
    found = ipm.conflict(lp := model())
    assert found.is_irreducible and is_confirmed(found.program)
    assert found.program.row_names == tuple(lp.row_names[i] for i in found.rows)


def test_a_feasible_program_has_none():
    assert ipm.conflict(over_budget(5e6)) is None
    assert ipm.conflict(ipm.LinearProgram([-1], [[1]], 0, INF)) is None  # it is unbounded


def test_bounds_that_cross_are_a_conflict():
    found = ipm.conflict(ipm.LinearProgram([1, 1], [[1, 1]], 0, 9, [0, 3], [1, 2]))
    assert (list(found.rows), list(found.cols)) == ([], [1]) and is_confirmed(found.program)


def test_a_bound_with_a_tiny_multiplier_is_not_dropped():
    A = [[1e7, -1e7], [1e7, -9999999]]
    lp = ipm.LinearProgram([0, 0], A, [-INF, 5], [0, INF], 0, [INF, 2], col_names=["x", "y"])
    assert list(ipm.conflict(lp).cols) == [1]
    assert [own["name"] for own in ipm.explain(lp).to_dict()["certificate"]["columns"]] == ["y"]


def test_without_a_vertex_each_member_is_tested(monkeypatch):
    solve = infeasibility._solve
    monkeypatch.setattr(infeasibility, "_solve", lambda lp, budget, **_: solve(lp, budget))
    found = ipm.conflict(short_supply())
    assert found.is_irreducible and is_confirmed(found.program)


def test_without_time_it_is_infeasible_but_not_called_irreducible():
    lp = short_supply()
    found = infeasibility.conflict_in(lp, ipm.solve(lp), Budget(0, None))
    assert not found.is_irreducible and by_highs(found.program) == "kInfeasible"


def test_explain_shows_the_budget_first_with_its_shortfall():
    found = ipm.explain(over_budget())
    text = " ".join(str(found).split())
    assert "4,800,000 is needed and 3,000,000 is available: it is short by 1,800,000" in text
    assert text.index("the row budget") < text.index("rows of order")
    assert "--conflict" in text and "Where did the iterations go" not in text
    assert found.to_dict()["shortfall"]["unit"] == "budget"


def test_the_conflict_is_written_as_an_lp_file(tmp_path):
    lp = over_budget()
    lp.col_names = ["free", "e1", "2x", "a b", "a_b", *(f"x[{j}]" for j in range(19))]
    ipm.conflict(lp).write(tmp_path / "odd.lp")
    ipm.write_mps(over_budget(), tmp_path / "m.mps")
    assert main(["explain", str(tmp_path / "m.mps"), "--conflict", str(tmp_path / "c.lp")]) == 0
    for name in ("odd.lp", "c.lp"):
        written = ipm.read_lp(tmp_path / name)
        assert written.shape == (25, 24) and is_confirmed(written)


def test_explain_tries_dropping_idle_huge_bounds():
    lp = Everyday(model="dispatch", n=200).build().lp
    lp.col_upper = np.minimum(lp.col_upper, 1e10)
    assert ipm.explain(lp, "mehrotra").trials[0].change == "dropping idle huge bounds"


def test_no_count_of_zero_is_below_a_length_of_zero():
    assert "well below" not in str(ipm.explain(ipm.LinearProgram([0], [[1]], 1, 1)))


@pytest.mark.skipif("IPM_NETLIB_DIR" not in os.environ, reason="needs NETLIB's files")
def test_netlibs_conflicts():
    confirmed = 0
    for member in NetlibSet("infeasible").members():
        if member.name != "cplex2":  # which is feasible within the tolerance
            lp = member.build().lp
            found = infeasibility.conflict_in(lp, ipm.solve(lp), Budget(5, None))
            assert by_highs(found.program) != "kOptimal"
            confirmed += found.is_irreducible and is_confirmed(found.program)
    assert confirmed >= 24
