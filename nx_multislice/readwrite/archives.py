"""ZIP files, which are read as the folders that they hold."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ..support.archive import HEADER
from .account import Account
from .files import FileError, in_file, parsing
from .options import Options

# These are at the top of workbooks, of other documents and of what `save` writes.
_OF_DOCUMENTS = ("[Content_Types].xml", "xl/", "mimetype", HEADER)


def is_zipped_folder(path: Path) -> bool:
    """Tell a ZIP file of ordinary files from the formats that are ZIP files themselves."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        if file.read(4) != b"PK\3\4":
            return False
    with in_file(path), parsing("a zip archive"), zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    is_document = any(name.startswith(_OF_DOCUMENTS) for name in names)
    return not (is_document or all(name.endswith(".npy") for name in names))


@contextmanager
def unpacked(path: Path, options: Options, account: Account) -> Iterator[Path]:
    """Yield a temporary folder with the archive's files. Messages name them within the archive."""
    with TemporaryDirectory() as folder:
        with in_file(path), zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            options.check_size(size, "the unpacked archive")
            with parsing("a zip archive"):
                archive.extractall(folder)
        account.say("format", "zip")
        try:
            yield Path(folder)
        except ValueError as error:
            raise FileError(str(error).replace(folder, str(path))) from error
    for doubt, file in account.doubts.items():
        account.doubts[doubt] = Path(str(file).replace(folder, str(path)))
