import os

from labsite.operations import tasks
from protocols.models import Protocol
from tests.factories import browser_of
from tests.reading import page_text
from tests.services.processes import ROOT, Installation

WITHOUT_PANGO = """
import cffi
dlopen = cffi.FFI.dlopen
cffi.FFI.dlopen = lambda ffi, name, *flags: dlopen(ffi, name.replace("pango", "absent"), *flags)
"""


def test_the_page_shows_waiting_and_failed_jobs_and_whether_a_worker_is_alive(lab, settings):
    def text():
        return page_text(browser_of(lab.admin).get("/laboratory/status/"))

    assert "does not answer" in text()
    tasks.sweep()
    assert "worker is running" in text()
    os.utime(settings.DATA_DIR / "heartbeat", (0, 0))
    assert "does not answer" in text()

    failed, _waiting = lab.approve(), lab.approve()
    Protocol.objects.filter(pk=failed.pk).update(render_error="OSError: No space left")
    assert "PDFs 2 Letters 0" in text()
    assert f"{failed.number} OSError: No space left" in text()


def test_a_missing_pango_or_font_is_told_with_what_to_install(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_PANGO)
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    for lacking, package in (
        ({"PYTHONPATH": f"{tmp_path}:{ROOT}"}, "libpango-1.0-0"),
        ({"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}, "fonts-liberation"),
    ):
        refused = Installation(tmp_path / "data", **lacking).run("demo", check=False)
        assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
        assert f"apt-get install {package}" in refused.stderr
