"""Rerank a search engine's results: a DataFrame goes in, and a DataFrame comes out."""

from importlib import import_module
from typing import TYPE_CHECKING

from secondpass._messages import Error, Warning

__all__ = ["Error", "Warning", "features", "rerank"]

if TYPE_CHECKING:
    from secondpass._api import features, rerank
    from secondpass.pyterrier import Secondpass as Secondpass
else:
    # PyTerrier is optional, and python -m secondpass should not wait for pandas.
    _LAZY = {"features": "._api", "rerank": "._api", "Secondpass": ".pyterrier"}

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
