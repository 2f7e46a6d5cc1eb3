import os
import signal

import pytest
from hypothesis import HealthCheck, settings

# The tests run side by side, where a threaded BLAS only gets in its own way.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

# Under nohup or in the background these come ignored, and the programs under test would inherit that.
for number in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)

# The same few examples on every run, so that the suite is quick and a failure repeats.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# These test what the programs compute, not how their processes live, so they get a warm start (see warm/start.py).
WARM = [
    "dsp", "formats", "methods", "models", "plot", "programs", "properties", "surveys",
    "test_docs.py", "test_every_program.py", "test_warm.py",
]  # fmt: skip
# The longest tests go first, so that no core is left alone with one at the end.
FIRST = ["test_install.py", "test_docs.py", "flow"]


def part_of(node):
    return os.path.relpath(node.path, os.path.dirname(__file__)).split(os.sep)[0]


def pytest_addoption(parser):
    parser.addoption("--cold", action="store_true", help="start every program from scratch, as a user does")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: part_of(item) not in FIRST)


@pytest.fixture(scope="session")
def stand_ins():
    from tests.warm import start

    with start.stand_ins() as folder:
        yield folder


@pytest.fixture(scope="module", autouse=True)
def warm(request):
    from tests import support

    usual = support.environment

    def environment(**variables):
        return usual(**{"PATH": folder + os.pathsep + usual()["PATH"], **variables})

    with pytest.MonkeyPatch.context() as patch:
        if part_of(request) in WARM and not request.config.getoption("cold"):
            folder = request.getfixturevalue("stand_ins")
            patch.setattr(support, "environment", environment)
        yield usual


@pytest.fixture
def cold(warm, monkeypatch):
    """This test's programs start from scratch."""
    monkeypatch.setattr("tests.support.environment", warm)
