import os

import pytest

import arraywidgets as aw
from arraywidgets._atomic import write_atomically

ARRAY = aw.LinearArray.uniform(2, element=aw.Dipole())
WRITERS = {
    "design.json": lambda path: aw.write_design(ARRAY, path),
    "array.csv": lambda path: aw.write_array(ARRAY, path),
    "mask.csv": lambda path: aw.write_mask(aw.Mask.pencil(), path),
    "pattern.csv": lambda path: aw.write_pattern(ARRAY, path),
    "deck.nec": lambda path: aw.write_nec(ARRAY, path),
    "figure.svg": lambda path: aw.write_figure(aw.plot(ARRAY), path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk_leaves_the_old_file_whole_and_no_litter(tmp_path, monkeypatch, name):
    def full_disk(descriptor):
        raise OSError("No space left on device")

    (tmp_path / name).write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        WRITERS[name](tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_a_link_and_the_files_mode_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


def test_what_is_no_place_for_a_file_is_refused(tmp_path):
    for path, message in (tmp_path, "a folder"), (tmp_path / "a" / "b", "create it"), (7, "Path"):
        with pytest.raises(ValueError, match=message):
            write_atomically(path, b"")
    assert not list(tmp_path.iterdir())
