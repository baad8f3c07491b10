"""The start of rfix.exe. A copy of it under one of the classic commands' names is that command."""

import sys
from importlib import import_module
from pathlib import Path

_CLASSIC = ("cbrfrfix", "adifrfix", "cbr2adif")


def main() -> None:
    name = Path(sys.executable).stem.lower()
    name, module = (name, name) if name in _CLASSIC else ("rfix", "main")
    import_module(f"rfix._cli.{module}").command(prog_name=name)
