"""Keeps the process from growing with memory that is no longer used."""

import ctypes
import gc
import os
import sys

_M_ARENA_MAX = -8
"""An option of glibc's `mallopt`."""


def use_one_arena() -> None:
    """glibc would give each thread a heap of its own, and each heap grows to the largest solve that ever ran on it."""
    if "MALLOC_ARENA_MAX" not in os.environ:
        _call_glibc("mallopt", _M_ARENA_MAX, 1)


def release_memory() -> None:
    """glibc keeps what solves have freed, unless it is asked to give it back."""
    gc.collect()
    _call_glibc("malloc_trim", ctypes.c_size_t(0))


def _call_glibc(name: str, *arguments: object) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
