import os

import pytest

import ipm
from ipm.instances import Netlib
from ipm.instances.netlib import catalogue

pytestmark = pytest.mark.skipif(not os.environ.get("IPM_NETLIB_DIR"), reason="needs NETLIB")


# The infeasible greenbea has two sets of bounds.
@pytest.mark.filterwarnings("ignore:.*several sets")
@pytest.mark.parametrize("facts", catalogue().values(), ids=lambda facts: facts["file"])
def test_sizes_match_the_catalogue(facts):
    lp = ipm.read_mps(Netlib(facts["name"], facts["set"]).locate(download=False))
    assert [*lp.shape, lp.A.nnz] == [int(facts[key]) for key in ("rows", "cols", "nonzeros")]
