"""An earlier release as a peer, imported under another name."""

import atexit
import importlib
import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

COMMIT = "2ad314b"  # release 0.1


@cache
def release_folder():
    """Return a folder with release 0.1 as `earlier_multislice`. Its imports are all relative."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    archive = subprocess.check_output(["git", "archive", f"{COMMIT}:nx_multislice"])
    with tarfile.open(fileobj=io.BytesIO(archive)) as file:
        file.extractall(Path(folder, "earlier_multislice"), filter="data")
    return folder


@cache
def earlier_release():
    """Return release 0.1, from the repository's history."""
    sys.path.append(release_folder())
    return importlib.import_module("earlier_multislice")
