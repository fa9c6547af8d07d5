"""``python -m arraywidgets``, for when the command is not on the PATH."""

from arraywidgets.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
