"""How kernels are compiled and where the machine code is kept."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from contraflow.paths import cache_dir

_config: Any = numba.config
Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _sources(module: str) -> bytes:
    """A kernel file's text, with that of the kernel files that it imports."""
    text = Path(__file__).with_name(f"{module}.py").read_bytes()
    return text + b"".join(
        _sources(name.decode()) for name in re.findall(rb"^from \.(\w+) import", text, re.M)
    )


def _cache_folder(function: Callable[..., Any]) -> str:
    # Numba notices a change only in a kernel's own file, not in the files that it calls into.
    root = Path(_config.CACHE_DIR or cache_dir() / "kernels")
    return str(root / hashlib.sha256(_sources(function.__module__.rpartition(".")[2])).hexdigest()[:12])


def kernel(function: Function) -> Function:
    """Compile on first use, into the user's cache so that a read-only install compiles once too."""
    previous, _config.CACHE_DIR = _config.CACHE_DIR, _cache_folder(function)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # no folder is writable
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
    finally:
        _config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """A function that only kernels call. It may not allocate, which spares it all reference counting."""
    options: dict[str, Any] = {
        "forceinline": True,
        "_nrt": False,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "error_model": "numpy",
    }
    return cast(Function, numba.njit(**options)(function))
