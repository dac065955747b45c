import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def denovo(tmp_path, monkeypatch):
    """Runs the release binary in a scratch folder, and returns its JSON."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        command = [ROOT / "target/release/denovo", *line.split(), "--json"]
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)

    return run
