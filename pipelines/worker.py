"""A worker process of the local runner: Beam's own, without its log on standard error. It ends with its driver."""

import io
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import redirect_stderr, suppress

import psutil

from yakugo.pipelines import process


def _follow(pid: int) -> None:
    """A worker would otherwise finish its bundle after the driver is killed, beside the workers of a rerun."""
    with suppress(psutil.NoSuchProcess):
        driver = psutil.Process(pid)
        while driver.is_running() and driver.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    os._exit(1)


def serve(driver: int, work: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the driver's to handle
    threading.Thread(target=_follow, args=(driver,), daemon=True).start()
    process.claim()
    quiet = not os.environ.get("YAKUGO_DEBUG")
    if quiet:
        logging.disable(logging.CRITICAL)
    # Beam also prints a task's traceback. The failure reaches the driver as an exception all the same.
    with redirect_stderr(io.StringIO() if quiet else sys.stderr):
        work()


def _main() -> None:
    from apache_beam.runners.worker import sdk_worker_main

    sdk_worker_main.main(sys.argv)


if __name__ == "__main__":
    serve(int(sys.argv.pop()), _main)
