"""QPs in sweeps: generated, stored, read from files, and given to peers."""

import numpy as np
import pytest

import ipm
from ipm.instances import Instance, PlantedQP
from ipm.study.algorithms import Peer
from ipm.study.store.instances import load_instance, save_instance

CONCAVE = (
    "NAME t\nOBJSENSE\n MAX\nROWS\n N gain\n L r\nCOLUMNS\n x gain 3 r 1\n y gain 3 r 1\n"
    "RHS\n rhs r 1\nQUADOBJ\n x x -2\n x y -1\n y y -2\nENDATA\n"
)


@pytest.mark.parametrize(("n", "m"), [(4, 3), (9, 1), (200, None)])
def test_the_planted_qp_is_centred_and_has_its_optimum(n, m):
    instance = PlantedQP(n=n, m=m, seed=1).build()
    qp, (x, y, s) = instance.lp, instance.start
    assert min(x.min(), s.min()) > 0
    assert x * s == pytest.approx(1)
    assert qp.A @ x == pytest.approx(qp.row_lower)
    assert qp.c + qp.Q @ x - qp.A.T @ y == pytest.approx(s)
    result = ipm.solve(qp, "long_step", start=instance.start)
    assert result.objective == pytest.approx(instance.reference_objective, rel=1e-7)
    assert np.array_equal(result.x > result.reduced_costs, instance.partition)


def test_a_stored_qp_keeps_its_q(tmp_path, monkeypatch):
    family = PlantedQP(n=20)
    Q = family.build().lp.Q
    save_instance(family, tmp_path)
    monkeypatch.setattr(PlantedQP, "build", None)
    assert np.array_equal(load_instance(family, tmp_path).lp.Q.toarray(), Q.toarray())


def test_a_folder_of_qps_is_solved_or_clearly_refused(sweep, write):
    for package in ("piqp", "clarabel", "highspy", "highspy_extras"):
        pytest.importorskip(package)
    write("qps/concave.qps", CONCAVE)
    algorithms = "algorithm=auto,piqp,clarabel,highs_hipo,hsd,highs_ipx"
    runs = sweep("instance=folder", "instance.path=qps", algorithms)
    assert list(runs.status) == ["optimal"] * 4 + ["unsupported"] * 2
    assert list(runs.objective[:4]) == pytest.approx([2.25] * 4)
    assert all("is for LPs" in reason for reason in runs.reason[4:])


@pytest.mark.parametrize(
    ("Q", "row", "limit", "status"),
    [
        ([[2, 1], [1, 2]], [1, 1], 1, "optimal"),
        ([[2, 0], [0, 1]], [1, 1], -1, "infeasible"),
        ([[2, 0], [0, 0]], [1, -1], 1, "unbounded"),
    ],
)
def test_hipo_proves_each_verdict_on_a_qp(Q, row, limit, status):
    pytest.importorskip("highspy_extras")
    qp = ipm.QuadraticProgram(Q, [-3, -1], [row], -np.inf, limit)
    outcome = Peer("highs_hipo").solve(Instance(qp), {"tol": 1e-8})
    assert (outcome["status"], outcome["verified"]) == (status, True)
    assert outcome["iterations"] > 0
