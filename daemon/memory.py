"""Gives memory that is no longer used back to the system."""

import ctypes
import gc
import sys


def release_memory() -> None:
    """glibc keeps the most that each thread's solves have ever used, so the process would grow for weeks."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))
