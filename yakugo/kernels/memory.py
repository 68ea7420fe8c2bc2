"""Keeping a worker's private memory small."""

import ctypes
import os
import sys
import tempfile
from contextlib import suppress

import numpy as np
import numpy.typing as npt
import psutil
import pyarrow as pa

from yakugo.kernels import Array

_IN_MEMORY = 100 << 20  # bytes
_COMFORTABLE = 700 << 20


def large_zeros(shape: tuple[int, ...], dtype: npt.DTypeLike) -> Array:
    """Past a size, the array lives in a temporary file, whose pages the system can write out when memory is short."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    if size <= _IN_MEMORY or not hasattr(os, "posix_fallocate"):
        return np.zeros(shape, dtype)
    with tempfile.TemporaryFile(prefix="yakugo-") as file:
        os.posix_fallocate(file.fileno(), 0, size)  # a full disk is an error here, and not a crash on some later write
        return np.asarray(np.memmap(file, dtype, "r+", shape=shape))


def release_unused() -> None:
    """Allocators keep freed pages, so one task's peak would stay under the next one's. Taking them back is slow too."""
    used = psutil.Process().memory_info()
    if used.rss - getattr(used, "shared", 0) > _COMFORTABLE:
        pa.default_memory_pool().release_unused()
        if sys.platform == "linux":
            with suppress(AttributeError):  # not glibc
                ctypes.CDLL(None).malloc_trim(0)
