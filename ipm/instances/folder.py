"""A folder of model files as a family."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ipm.formats import is_model_file, read_model
from ipm.instances.family import Dimensions, Family, Instance

BYTES_PER_NONZERO = 20


def file_checksum(path: Path) -> str:
    """The SHA-256 of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class ModelFile(Family):
    """One file. Its name and contents identify it, wherever its folder lies."""

    family = "folder"
    from_file = True

    folder: Path
    name: str
    sha256: str

    def settings(self) -> dict[str, Any]:
        return {"name": self.label, "sha256": self.sha256}

    @property
    def label(self) -> str:
        # A file name need not be valid UTF-8, but a table's cell must be.
        return self.name.encode(errors="backslashreplace").decode()

    def dimensions(self) -> Dimensions:
        nonzeros = (
            (self.folder / self.name).stat().st_size // BYTES_PER_NONZERO if self.sha256 else 0
        )
        return Dimensions(nonzeros // 10, nonzeros // 5, nonzeros)

    def build(self) -> Instance:
        return Instance(read_model(self.folder / self.name))


@dataclass(frozen=True)
class Folder:
    """Every MPS and LP file in a folder and below it, hidden files apart."""

    path: str | Path

    def members(self) -> list[ModelFile]:
        """The files in order of name. One that cannot be read fails only when it is built."""
        folder = Path(str(self.path)).expanduser().absolute()
        if not folder.is_dir():
            raise ValueError(f"{str(self.path)!r} is not a folder")
        members = []
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder)
            hidden = any(part.startswith(".") for part in name.parts)
            if is_model_file(path) and not hidden and not path.is_dir():
                members.append(ModelFile(folder, name.as_posix(), _checksum_if_readable(path)))
        if not members:
            raise ValueError(f"the folder {str(self.path)!r} holds no MPS or LP files")
        return members


def _checksum_if_readable(path: Path) -> str:
    try:
        return file_checksum(path) if path.is_file() else ""
    except OSError:
        return ""
