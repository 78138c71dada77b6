"""Makes a process start sooner."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def quick_imports() -> Iterator[None]:
    """For the heavy imports of a process that keeps all that they make."""
    # OpenBLAS would start a spinning thread on every core, and the planner gives it one anyway.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
