"""The file from which a sweep resumes."""

import hashlib
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ...support.archive import PathLike, read_archive, require, write_archive
from ...support.files import KeptElsewhereError
from ...support.types import Array, FloatArray
from ...support.warning import InputWarning
from .packing import read_labels, stored_labels
from .pool import Pool
from .table import fingerprint

_LEAST_INTERVAL = 1.0  # seconds between writes
_WORK_PER_WRITE = 20  # so that writing takes no more than a twentieth of the time


class Checkpoint:
    """Keeps a file up to date with the runs of a sweep, which finish in order."""

    def __init__(
        self, path: PathLike, pool: Pool, points: FloatArray, settings: dict[str, Any]
    ) -> None:
        self._path, self._pool, self._points = Path(path).expanduser(), pool, points
        self._settings = {
            "network": fingerprint(pool.graph, settings["null_model"]),
            "points": hashlib.sha256(np.nan_to_num(points, nan=-1).tobytes()).hexdigest(),
            **settings,
        }
        self._n_written, self._due = -1, 0.0
        self._spare: Path | None = None  # holds the runs while the file cannot be replaced
        self._has_warned = False
        self._releases = {__version__}  # those whose runs the finished sweep will hold

    def resume(self, entropy: int, *, any_seed: bool) -> int:
        """Put the finished runs in the pool, and return the entropy to go on with."""
        self._settings["seed"] = str(entropy)
        if self._path.exists():
            with read_archive(self._path) as archive:
                is_checkpoint = archive.header["kind"] == "checkpoint"
                saved = dict(archive.header["settings"]) if is_checkpoint else {}
                if is_checkpoint and any_seed:
                    self._settings["seed"] = str(int(saved["seed"]))
                differing = self._differences(saved, archive.header["version"])
                if not differing:
                    packed, found = read_labels(archive, self._pool.graph.number_of_node_slices())
                    n_left = len(self._points) * saved["n_runs"] - len(found)
                    require(n_left >= 0, "too many runs")
                    releases = archive.header.get("releases", [archive.header["written_by"]])
                    if len(found):
                        self._releases = {*map(str, releases), *([__version__] if n_left else [])}
            if not is_checkpoint:
                raise ValueError(
                    f"{self._path} is a saved result, not a checkpoint; use another path"
                )
            if differing:
                raise ValueError(
                    f"the checkpoint {self._path} is of a sweep that differs in: "
                    f"{', '.join(differing)}. Repeat that call, or use another path"
                )
            if len(self._releases) > 1:
                warnings.warn(
                    f"with the checkpoint {self._path}, this sweep mixes runs of the releases "
                    f"{' and '.join(sorted(self._releases))} of nx-multislice. Each run is valid, "
                    "but the seed alone will not repeat the result. To have runs of one release, "
                    "give another path as checkpoint",
                    InputWarning,
                    stacklevel=3,
                )
            points = self._points.tolist()
            for run, number in enumerate(found.tolist()):
                self._pool.add(packed[number], points[run % len(points)])
            self._n_written = len(found)
        self.write()  # a path that cannot be written to fails before any work
        return int(self._settings["seed"])

    def _differences(self, saved: dict[str, Any], version: int) -> list[str]:
        network = fingerprint(self._pool.graph, self._settings["null_model"], version)
        own = self._settings | {"network": network}
        return [key for key, value in own.items() if saved.get(key) != value]

    def write_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.write()

    def write(self) -> None:
        start = time.monotonic()
        if len(self._pool.runs) > self._n_written:
            found = np.array([number for number, _ in self._pool.runs], dtype=np.int64)
            # An interrupt may have come between storing a partition and recording its run.
            packed = list(self._pool.numbers)[: found.max(initial=-1) + 1]
            labels = stored_labels(packed, self._pool.graph.number_of_node_slices())
            arrays = {"labels": labels, "runs/partition": found}
            header = {"settings": self._settings, "releases": sorted(self._releases)}
            if self._store(header, arrays):
                self._n_written = len(found)
        end = time.monotonic()
        self._due = end + max(_LEAST_INTERVAL, _WORK_PER_WRITE * (end - start))

    def _store(self, header: dict[str, Any], arrays: dict[str, Array]) -> bool:
        """Try to write the file. Once runs are being made, a failure must not lose them."""
        try:
            write_archive(self._path, "checkpoint", header, arrays)
        except KeptElsewhereError as error:
            self._spare = self._spare or error.kept
            with suppress(OSError):
                error.kept.replace(self._spare)
            self._warn(error)
            return False
        except OSError as error:
            if not self._pool.runs:
                raise
            self._warn(error)
            return False
        if self._spare:
            with suppress(OSError):
                self._spare.unlink()
            self._spare = None
        return True

    def _warn(self, error: OSError) -> None:
        if not self._has_warned:
            self._has_warned = True
            warnings.warn(
                f"the sweep goes on, and will try its checkpoint again: {error}", stacklevel=2
            )
