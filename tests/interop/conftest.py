"""A shell in a scratch folder, with our programs first on its PATH."""

import os
import subprocess
from pathlib import Path

import pytest

BINARIES = Path(os.environ.get("MRCF_BIN", "target/release")).resolve()
ENVIRONMENT = {**os.environ, "PATH": f"{BINARIES}:{os.environ['PATH']}", "TERM": "xterm"}


@pytest.fixture
def shell(tmp_path):
    def run(line, status=0, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        command = ["bash", "-o", "pipefail", "-c", line]
        ended = subprocess.run(
            command, cwd=tmp_path, env=ENVIRONMENT, encoding="utf-8", timeout=120, **streams
        )
        assert ended.returncode == status, ended
        return ended

    return run
