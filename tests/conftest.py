import os
import signal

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
