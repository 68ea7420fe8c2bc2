"""Settings for a process that runs nothing but yakugo. A program that imports yakugo keeps its own."""

import atexit
import gc
import logging
import os
import sys

_GC_THRESHOLD = 200_000  # analysis makes many small objects and no cycles, and collecting them often is slow
# Each worker is one process on one core. Libraries that start their own threads would only compete.
_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "GRPC_VERBOSITY": "NONE"}

_may_fork = False


def claim() -> None:
    """Call this before NumPy is imported."""
    global _may_fork
    gc.set_threshold(_GC_THRESHOLD)
    atexit.register(gc.freeze)  # nothing is gained by collecting garbage on the way out
    limit_threads()
    if not os.environ.get("YAKUGO_DEBUG"):  # Beam's threads go on logging a failure after the run has reported it
        logging.getLogger("apache_beam").setLevel(logging.CRITICAL)
    _may_fork = sys.platform == "linux"


def limit_threads() -> None:
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)


def take_fork_permit() -> bool:
    """True once at most, since a pipeline leaves gRPC running."""
    global _may_fork
    permitted, _may_fork = _may_fork, False
    return permitted
