"""Finds the `cfpn` command that this package installed, whether or not it is on the PATH."""

from importlib.metadata import files
from pathlib import Path

__all__ = ["find_cfpn_bin"]


def find_cfpn_bin() -> Path:
    """Return the path of the command, or raise `FileNotFoundError` if it is gone."""
    for file in files("cfpn") or []:
        if file.name in ("cfpn", "cfpn.exe"):
            # `pip install --target` moves the command after recording its place.
            moved = Path(__file__).parent.parent / file.parent.name / file.name
            for path in (moved, Path(file.locate())):
                if path.is_file():
                    return path.resolve()
    raise FileNotFoundError("the command `cfpn` is missing: install the wheel again")
