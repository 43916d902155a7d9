import os

import databases
import pytest
from hypothesis import HealthCheck, settings

from owl_lite_reasoner.pools import COMPILED

# Seeded and quick by default; EXAMPLES=20000 makes a long, random search.
examples = os.environ.get("EXAMPLES")
settings.register_profile(
    "tests",
    max_examples=int(examples or (150 if COMPILED else 20)),
    derandomize=not examples,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("tests")


@pytest.fixture(scope="session", params=databases.ENGINES)
def server(request):
    """Each database engine in turn. CI names in REQUIRE those that may not be missing."""
    if reason := databases.missing(request.param):
        assert request.param not in os.environ.get("REQUIRE", ""), reason
        pytest.skip(reason)
    with databases.started(request.param) as running:
        yield running
