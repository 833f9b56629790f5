import gc
import os

# Parallel test workers must not each start a full set of BLAS threads.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
os.environ.setdefault("MNE_LOGGING_LEVEL", "ERROR")

from pathlib import Path  # noqa: E402

import numpy as np  # noqa: E402
import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    # Whole runs go first, so that no worker is left alone with one at the end.
    items.sort(key=lambda item: item.path.parent.name not in ("docs", "workflow"))
    gc.freeze()  # Or every collection of garbage walks through all imported libraries.


@pytest.fixture
def rng():
    return np.random.default_rng(20)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings."""
    folder = os.environ.get("DYNCONN_TEST_DATA")
    if not folder:
        pytest.skip("DYNCONN_TEST_DATA does not name the folder of real recordings")
    return Path(folder).absolute()


@pytest.fixture(scope="session")
def template_head(tmp_path_factory):
    from dynconn.steps.head import template

    template.run(path := tmp_path_factory.mktemp("head") / "head.nc")
    return path
