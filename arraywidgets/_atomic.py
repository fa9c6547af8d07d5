"""Writing a file so that a failure, or a kill, leaves the old one whole."""

import os
import secrets
import shutil
from pathlib import Path

PathLike = str | os.PathLike[str]


def as_path(path: object) -> Path:
    """A user's ``path`` argument, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise ValueError(f"path must be a file name or a pathlib.Path; got {path!r:.60}")
    return Path(path).expanduser()


def write_atomically(path: PathLike, content: bytes) -> None:
    """Write ``content`` beside ``path``, then rename it into place in one step."""
    target = as_path(path).resolve()  # through a link, so that the link survives
    if target.is_dir():
        raise ValueError(f"path must name a file; {str(path)!r} is a folder")
    if not target.parent.is_dir():
        raise ValueError(f"path {str(path)!r} is in a folder that does not exist; create it first")
    if target.exists() and not target.is_file():
        raise ValueError(f"path must name a regular file; {str(path)!r} is a device or a pipe")

    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
