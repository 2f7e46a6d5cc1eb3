import os
import signal

# The tests run side by side, where a threaded BLAS only gets in its own way.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

# Under nohup or in the background these come ignored, and the programs under test would inherit that.
for number in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)
