"""Runs a command with DATABASE_URL set to a throwaway PostgreSQL."""

import os
import subprocess
import sys

from tests.services.processes import postgresql

if __name__ == "__main__":
    with postgresql() as cluster:
        status = subprocess.run(
            sys.argv[1:], env=os.environ | {"DATABASE_URL": cluster.socket_url}
        ).returncode
    sys.exit(status)
