import pytest
from hypothesis import HealthCheck, settings

# Imported first, or collecting a module's doctests would load a second copy of its classes.
import oiolib  # noqa: F401

pytest.register_assert_rewrite("support")

# Seeded and quick. The shared suites run one test method for many classes, by design.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=20,
    suppress_health_check=[HealthCheck.differing_executors, HealthCheck.too_slow],
)
settings.load_profile("seeded")
