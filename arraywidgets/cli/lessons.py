"""``arraywidgets lessons``: copy the course out of the package."""

import argparse
from pathlib import Path
from typing import Any

from arraywidgets._atomic import write_atomically

DEFAULT_FOLDER = "lessons"


def add_parser(subparsers: Any) -> None:
    """Register the subcommand."""
    parser = subparsers.add_parser(
        "lessons",
        help="copy the lessons into a folder",
        description="Copy the lessons into a folder. A file that is there already is kept.",
    )
    parser.add_argument("folder", nargs="?", default=DEFAULT_FOLDER, type=Path, metavar="DIR")
    parser.set_defaults(run=_run)


def unpack(folder: Path) -> Path:
    """Copy whatever ``folder`` lacks of the course, say so, and return the first lesson's path."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a folder for the lessons")
    course = _course()
    notebooks = sorted(course.glob("*.ipynb"))
    copied, edited = 0, []
    for source in [*notebooks, *sorted(course.glob("data/*.*"))]:
        name = source.relative_to(course)
        target = folder / name
        if not target.exists() and not target.is_symlink():
            target.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(target, source.read_bytes())
            copied += 1
        elif not target.is_file() or target.read_bytes() != source.read_bytes():
            edited.append(str(name))
    print(f"The lessons are in {folder} ({copied} new file{'s' * (copied != 1)}).")
    if edited:
        print(f"Kept your version of {', '.join(edited)}. Rename a file to get a fresh copy.")
    return folder / notebooks[0].name


def _course() -> Path:
    """The lessons: beside the package in a checkout, inside it once installed from a wheel."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "notebooks"
    return inside if inside.is_dir() else package.parent / "notebooks"


def _run(args: argparse.Namespace) -> int:
    unpack(args.folder)
    return 0
