import pytest
from flint import ctx
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def flint_is_left_as_found():
    found = ctx.prec, ctx.cap, ctx.threads
    yield
    assert (ctx.prec, ctx.cap, ctx.threads) == found
