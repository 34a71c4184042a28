"""Start quickly, where the command has the process to itself."""

import gc
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# scipy touches every part of numpy as it starts, but uses none of these for us.
_SELDOM_USED = "f2py", "testing", "polynomial"


def spare_the_cores() -> None:
    """Our matrix products are small, and the idle threads of OpenBLAS would keep the cores busy."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@contextmanager
def importing_quickly() -> Iterator[None]:
    """Modules are never garbage, so the collector is spared looking through them."""
    gc.disable()
    for name in _SELDOM_USED:
        _load_when_used(name)
    yield
    gc.freeze()
    gc.enable()


def _load_when_used(part_of_numpy: str) -> None:
    import numpy as np

    name = f"numpy.{part_of_numpy}"
    spec = None if name in sys.modules else importlib.util.find_spec(name)
    if spec and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(np, part_of_numpy, module)
