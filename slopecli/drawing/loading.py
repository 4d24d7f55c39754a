"""A quicker start for a command, in which imports last, and nobody reads matplotlib's help."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


@contextmanager
def lasting() -> Iterator[None]:
    """Spare the garbage collector looking through what a block imports, then or later."""
    collecting, modules = gc.isenabled(), len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > modules:
            gc.freeze()
        if collecting:
            gc.enable()


def load_without_help() -> None:
    """Import its figures without the tables of properties that it writes into each docstring.

    Those take a quarter of the time of the import. A matplotlib that does not make them with
    `artist.kwdoc` is imported as it is.
    """
    if "matplotlib.figure" in sys.modules:
        return
    with lasting():
        names = vars(import_module("matplotlib.artist"))
        usual = {"kwdoc": names["kwdoc"]} if "kwdoc" in names else {}
        names.update(dict.fromkeys(usual, lambda *arguments, **options: ""))
        try:
            import_module("matplotlib.figure")
        finally:
            names.update(usual)
