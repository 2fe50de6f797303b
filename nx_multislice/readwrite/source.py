"""What a reader is given, and what a writer is given."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, Self

from .account import Account
from .files import (
    COMPRESSIONS,
    archive_members,
    as_utf8,
    load_bytes,
    numbered_lines,
    stem_and_suffix,
)
from .options import AUTO, Options

_TOP_BYTES = 1 << 18


@dataclass(frozen=True)
class Source:
    """A file to read. Its `data` are decompressed and, in a format of text, are UTF-8."""

    path: Path
    data: bytes
    options: Options
    one_slice: bool = False  # it is one of several files or sheets, each of which is a slice
    account: Account = field(default_factory=Account)
    format: str = ""
    asked: str | None = None  # the format that the caller named

    @property
    def suffix(self) -> str:
        return stem_and_suffix(self.path)[1]

    @cached_property
    def members(self) -> list[str]:
        """The names in a zip archive. Any other file has none."""
        return archive_members(self.data, self.options) if self.data[:4] == b"PK\3\4" else []

    @cached_property
    def first_lines(self) -> list[str]:
        top = self.data[: self.data.find(b"\n", _TOP_BYTES) + 1 or None]
        return [line[:10_000] for _, line in islice(numbered_lines(top, ("--",)), 200)]

    @cached_property
    def top(self) -> str:
        """The first lines, without comments."""
        return "\n".join(line for line in self.first_lines if not line.startswith(("#", "%")))

    def doubt(self, message: str) -> None:
        """Have the user warned that the file could mean something else."""
        self.account.doubts.setdefault(message, self.path)

    def doubt_ends(self, name: str) -> None:
        """Have the user warned of a column or an attribute that may say when ties end."""
        if self.options.until == AUTO:
            window = " and window='auto'" * (self.options.window is None)
            self.doubt(
                f"each tie counts only when it begins, but {name} may say when it ends; pass "
                f"until={name}{window} for ties that last, or until=None"
            )

    def beside(self, path: Path) -> Self:
        """Return a file of text that goes with this one."""
        text = as_utf8(load_bytes(path, self.options), self.options.encoding, self.account)
        return replace(self, path=path, data=text)

    def with_options(self, **options: Any) -> Self:
        return replace(self, options=replace(self.options, **options))


@dataclass(frozen=True)
class Target:
    """A file to write, which is compressed if its name says so."""

    path: Path
    delimiter: str = ","
    escape_formulas: bool = True

    def store(self, content: str | bytes) -> None:
        compression = COMPRESSIONS.get(self.path.suffix.lower())
        with (compression[1] if compression else open)(self.path, "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)

    def store_beside(self, ending: str, content: str) -> None:
        """Write a companion, whose name is the file's stem and `ending`."""
        Target(self.path.with_name(stem_and_suffix(self.path)[0] + ending)).store(content)
