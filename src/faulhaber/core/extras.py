"""Optional dependencies, imported when first used."""

from importlib import import_module
from types import ModuleType

from faulhaber.core.errors import FaulhaberError


class MissingExtraError(FaulhaberError, ImportError):
    """An optional dependency that is not installed."""


def load(module: str, extra: str) -> ModuleType:
    """Import `module`, or say how to install the `extra` that brings it."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"this needs {package}, which is not installed. Install it with `pip install {package}`"
            f' or, as the extra faulhaber[{extra}], with `pip install ".[{extra}]"` in a clone.'
        ) from None
