"""Files take their names safely: through links, never over a device, and on the disk first."""

import os
import stat
from pathlib import Path

import pytest
from support import DATA, SMALL_CONFIG, write

import airtables as at

WRITERS = {
    "export": lambda path: at.export(DATA / "format1_rhoe.nc", "csv", path),
    "build": lambda path: at.build(write(path.parent.parent, SMALL_CONFIG), path.parent),
}
pytestmark = pytest.mark.parametrize("writer", WRITERS)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out" / "gas_pT.nc"


@pytest.mark.parametrize("exists", [True, False])
def test_a_link_is_followed(tmp_path, path, writer, exists):
    (tmp_path / "store").mkdir()
    target = tmp_path / "store" / "kept"
    if exists:
        target.touch(0o640)
    path.symlink_to("../store/kept")
    WRITERS[writer](path)
    assert path.is_symlink()
    assert target.stat().st_size > 1000
    assert not exists or stat.S_IMODE(target.stat().st_mode) == 0o640
    assert (list(target.parent.iterdir()), list(path.parent.iterdir())) == ([target], [path])


@pytest.mark.parametrize("linked", [True, False])
def test_what_is_not_a_regular_file_is_refused(tmp_path, path, writer, linked):
    os.mkfifo(tmp_path / "pipe" if linked else path)
    if linked:
        path.symlink_to(tmp_path / "pipe")
    with pytest.raises(at.AirtablesError, match="not a regular file"):
        WRITERS[writer](path)
    assert path.is_fifo()


def test_content_is_on_the_disk_before_the_name_and_the_name_after(path, writer, monkeypatch):
    events, fsync, replace = [], os.fsync, Path.replace

    def record_sync(handle):
        events.append(os.fstat(handle).st_ino)
        fsync(handle)

    monkeypatch.setattr(os, "fsync", record_sync)
    monkeypatch.setattr(Path, "replace", lambda *paths: events.append("name") or replace(*paths))
    WRITERS[writer](path)
    assert events == [path.stat().st_ino, "name", path.parent.stat().st_ino]
