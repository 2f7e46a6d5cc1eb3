import os

# The tests run side by side, where a threaded BLAS only gets in its own way.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
