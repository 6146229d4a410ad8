import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.services.processes import Installation


def contents(backup):
    with zipfile.ZipFile(backup) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist() if name != "manifest.json"}


def rewritten(backup, target, changes):
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(target, "w") as copy:
        for name, content in (
            {each: source.read(each) for each in source.namelist()} | changes
        ).items():
            copy.writestr(name, content)
    return target


@pytest.fixture(scope="module")
def backup(copy_of_demo, tmp_path_factory):
    """Made while someone keeps adding clients."""
    path = tmp_path_factory.mktemp("backup") / "lab.zip"
    with copy_of_demo.serving() as url, ThreadPoolExecutor() as pool:
        api = copy_of_demo.api(url, "engineer")
        backing_up = pool.submit(copy_of_demo.run, "backup", path)
        while not backing_up.done():
            api("clients/", {"name": "Новый"})
        backing_up.result()
    return path


def test_a_backup_made_in_use_restores_records_files_and_keys(backup, copy_of_demo, tmp_path):
    restored = Installation(tmp_path / "data")
    restored.run("migrate")  # as after a first start
    restored.run("restore", "-", input=backup.read_bytes())
    assert "All is intact" in restored.run("check_integrity").stdout
    restored.run("backup", tmp_path / "again.zip")
    original = contents(backup)
    assert contents(tmp_path / "again.zip") == original
    assert "Новый" in original["tables/accounts.client.jsonl"].decode()
    pdfs = len(list(copy_of_demo.folder.rglob("*.pdf")))
    assert pdfs >= 9
    assert [sum(name.endswith(kind) for name in original) for kind in (".pdf", ".pem")] == [pdfs, 1]
    assert backup.stat().st_mode & 0o077 == 0

    for command, complaint in (("restore", "already holds data"), ("backup", "exists already")):
        refused = restored.run(command, backup, check=False)
        assert (refused.returncode, complaint in refused.stderr) == (1, True)
    assert contents(backup) == original


def test_a_bad_archive_is_refused_before_anything_is_written(backup, tmp_path):
    manifest = json.loads(zipfile.Path(backup, "manifest.json").read_bytes())
    manifest["migrations"].append(["protocols", "0999_future"])
    flipped = bytearray(backup.read_bytes())
    flipped[len(flipped) // 2] ^= 1
    (tmp_path / "flipped").write_bytes(flipped)
    empty = Installation(tmp_path / "data")
    for file, complaint in (
        (tmp_path / "flipped", "damaged"),
        (tmp_path / "absent", "No such file"),
        (rewritten(backup, tmp_path / "escaping", {"data/files/../../out": "x"}), "damaged"),
        (
            rewritten(backup, tmp_path / "newer", {"manifest.json": json.dumps(manifest)}),
            "later version",
        ),
    ):
        refused = empty.run("restore", file, check=False)
        assert (refused.returncode, complaint in refused.stderr) == (1, True), refused.stderr
        assert "Traceback" not in refused.stderr
    assert not (tmp_path / "data" / "files").exists()
    assert not (tmp_path / "out").exists()
