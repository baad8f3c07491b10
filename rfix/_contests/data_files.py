"""Where the tables of contests lie."""

from pathlib import Path


def data_file(name: str) -> Path:
    return Path(__file__).parent / name
