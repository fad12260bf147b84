import highspy
import numpy as np
import pytest

import ipm
from ipm.cli.main import main
from ipm.instances import Gaussian, KleeMinty


def test_a_sweeps_instances_are_written_once_each(tmp_path, capsys):
    line = "instance=gaussian,klee_minty instance.n=8,16 instance.d=2 algorithm=mty,mehrotra"
    assert main(["instances", "-o", str(tmp_path), *line.split()]) == 0
    written = capsys.readouterr().out.split()
    assert len(written) == len(list(tmp_path.iterdir())) == 3
    lp = Gaussian(n=8).build().lp
    assert np.array_equal(ipm.read_mps(written[0]).A.toarray(), lp.A.toarray())
    assert ipm.read_mps(written[2]).shape[1] == KleeMinty(2).size

    highs = highspy.Highs()
    highs.readModel(written[0])
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(ipm.solve(lp).objective)


def test_an_instance_that_mps_cannot_hold_stops_no_other(tmp_path, capsys):
    line = ["instance=long_and_winding", "instance.depth=6,2"]
    assert main(["instances", *line, "-o", str(tmp_path)]) != 0
    assert "depth=6" in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 1


def test_a_bad_key_is_refused(tmp_path, capsys):
    assert main(["instances", "instance.size=3", "-o", str(tmp_path / "lps")]) == 2
    assert "instance.size" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
