import pytest


@pytest.fixture(params=["primal_dual", "barrier"])
def algorithm(request):
    return request.param
