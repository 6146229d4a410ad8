"""The real settings, on a throwaway data folder and with no mail or broker."""

import atexit
import os
import shutil
import tempfile

os.environ["LABSITE_DATA_DIR"] = tempfile.mkdtemp(prefix="labsite-test-")
atexit.register(shutil.rmtree, os.environ["LABSITE_DATA_DIR"], ignore_errors=True)
for name in ("REDIS_URL", "EMAIL_URL", "LABSITE_URL"):
    os.environ.pop(name, None)

from labsite.settings import *  # noqa: E402, F403
from labsite.settings import DATA_DIR, DATABASES  # noqa: E402

LANGUAGE_CODE = "en"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # Argon2 is slow by design
DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}  # a file, for threads
