"""What contests exchange: templates, where they come from, and reading an exchange by one."""

from pathlib import Path


def data_file(name: str) -> Path:
    return Path(__file__).parent / name
