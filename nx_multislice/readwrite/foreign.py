"""Files that are not read, each refused with its name and a way out."""

import re
import struct

from ..support.archive import HEADER
from .source import Source

_TO_CSV = "save its table as CSV"
_UNPACK = "unpack it, and read the file or folder inside"
# How a file begins, what it then is, and what to do about it.
_BEGINNINGS = (
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook", "save it as .xlsx or CSV"),
    (rb"(?s).{257}ustar", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7z or RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", _UNPACK),
    (
        rb"RD[ABX][23]\n|X\n\0\0\0[\2\3]",
        "an R data file (.RData or .rds)",
        "open it in R, and save the network with write.csv or igraph::write_graph as GraphML",
    ),
    (
        rb"\x80[\2-\5]",
        "a Python pickle, which could run code when loaded",
        "if you trust it, load it yourself and pass its graphs to ms.temporal or ms.multiplex",
    ),
    (rb"<stata_dta>", "a Stata file", _TO_CSV),
    (rb"\$FL[23]@", "an SPSS file", _TO_CSV),
    (rb"SQLite format 3\0", "an SQLite database", _TO_CSV),
    (rb"ARROW1\0", "a Feather file", f"{_TO_CSV} or Parquet"),
    (rb"%PDF-\d", "a PDF document", _TO_CSV),
)
_TEXTS = {"JSON": r'\{\s*"|\[\s*[{\[]', "a web page or other XML": r"<(!doctype|html|\?xml)"}


def refuse_binary(source: Source) -> None:
    """Refuse a binary file of a kind that is known, but not read."""
    found = [(kind, remedy) for start, kind, remedy in _BEGINNINGS if re.match(start, source.data)]
    if source.members[:1] == [HEADER]:
        found.append(("a file that ms.save wrote", "open it with ms.load"))
    if "mimetype" in source.members:
        found.append(("an OpenDocument file", "save it as .xlsx or CSV"))
    if source.suffix in (".##h", ".##d"):
        found.append(("a data set of UCINET", "export it from there as a DL file"))
    if _is_matlab_4(source.data):
        found.append(
            ("a MAT-file of version 4", "load it in MATLAB or Octave, and save it with -v7")
        )
    for kind, remedy in found[:1]:
        raise ValueError(f"it is {kind}; {remedy}")


def _is_matlab_4(data: bytes) -> bool:
    """Such a file has no mark. It begins with a type, a shape, a flag and a variable's name."""
    for order in "<>" if len(data) > 20 else "":
        kind, _, _, is_complex, length = struct.unpack_from(f"{order}5I", data)
        if kind < 5000 and is_complex < 2 and re.fullmatch(rb"\w+\0", data[20 : 20 + length % 256]):
            return True
    return False


def refuse_text(source: Source) -> None:
    """Refuse text of other kinds, which might pass for a table of two columns."""
    if source.top.startswith("version https://git-lfs"):
        raise ValueError("it only points to a file in Git LFS; fetch that with: git lfs pull")
    kinds = [kind for kind, start in _TEXTS.items() if re.match(start, source.top, re.I)]
    kinds += [source.suffix] * (source.suffix in (".lgl", ".tgf", ".gdf", ".dot", ".gv"))
    if kinds:
        raise ValueError(
            f"it looks like {kinds[0]}, which is not read; convert it to GraphML or CSV, or pass "
            "format='table' if it is a table"
        )
