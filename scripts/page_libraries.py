"""Write a ZIP of the libraries that the page needs, with their licences, to standard output."""

import sys
import zipfile
from importlib.metadata import files
from io import BytesIO

NAMES = ("anyascii", "chardet", "more-itertools", "pathvalidate", "tabulate")
# chardet's compiled modules are only quicker forms of its Python ones.
UNWANTED = (".so", ".pyd", ".pyc", ".pyi", ".yaml")

data = BytesIO()
with zipfile.ZipFile(data, "w") as archive:
    for file in sorted(file for name in NAMES for file in files(name) or ()):
        if file.suffix not in UNWANTED and ".." not in file.parts and file.name != "RECORD":
            archive.writestr(zipfile.ZipInfo(str(file)), file.read_binary())
sys.stdout.buffer.write(data.getvalue())
