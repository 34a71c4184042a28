import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core has a worker of its own
os.environ["QT_QPA_PLATFORM"] = os.environ.get("DRSPP_TEST_PLATFORM", "offscreen")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What the imports left behind is no garbage, and need not be searched again and again."""
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def widgets_first(qapp):
    """A report that was drawn first would start Qt without widgets, and a later window abort."""
