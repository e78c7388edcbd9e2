import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

BUILD = Path(os.environ["BIOTA_BUILD"])
os.environ["XDG_CACHE_HOME"] = str(BUILD / "test-cache")
# A sanitiser that was loaded for the module is for another Python too, and for no other program.
FOR_PYTHON = os.environ.copy()
os.environ.pop("LD_PRELOAD", None)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def build():
    return BUILD


@pytest.fixture(scope="session")
def source():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def run():
    def output_of(*words, status=0, **options):
        if words[0] == sys.executable:
            options.setdefault("env", FOR_PYTHON)
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
        assert done.returncode == status, f"{words}\n{done.stdout}{done.stderr}"
        return done.stdout

    return output_of


@pytest.fixture(scope="session")
def summary(run):
    return lambda *words: json.loads(run(BUILD / "biota", "run", *words, "--json").splitlines()[-1])
