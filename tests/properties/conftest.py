import pytest

from stokesref import NumericBackend, SymbolicBackend


@pytest.fixture(
    scope="session", params=[NumericBackend, SymbolicBackend], ids=["numeric", "symbolic"]
)
def backend(request):
    """Runs a test on each backend. `np.array(value, complex)` reads the result of either."""
    return request.param()
