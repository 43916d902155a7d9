import os

from hypothesis import HealthCheck, settings

# Seeded and quick by default; EXAMPLES=20000 makes a long, random search.
examples = os.environ.get("EXAMPLES")
settings.register_profile(
    "tests",
    max_examples=int(examples or 150),
    derandomize=not examples,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("tests")
