"""recrew keeps an airline's crew pairings legal while the day falls apart.

Its names load on first use, so that the command line starts quickly.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import check, load, plan, publish, repair, replay, roster
    from .model import InputError, RecrewError

__all__ = ["InputError", "RecrewError", "check", "load", "plan", "publish", "repair", "replay", "roster"]


class _RepairPackage(ModuleType):
    """`recrew.repair` is both a package and a function, so the package can be called."""

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return import_module(".api", __name__).repair(*arguments, **options)


class _Root(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name == "repair":
            return import_module(".repair", __name__)
        return getattr(import_module(".model" if name.endswith("Error") else ".api", __name__), name)

    def __setattr__(self, name: str, value: Any) -> None:
        # The import system sets this attribute however the package comes to be imported.
        if name == "repair" and isinstance(value, ModuleType):
            value.__class__ = _RepairPackage
        super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *__all__})


sys.modules[__name__].__class__ = _Root
