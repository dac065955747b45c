import json
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def denovo(tmp_path, monkeypatch):
    """Runs the release binary in a scratch folder, and returns its JSON."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        command = [ROOT / "target/release/denovo", *line.split(), "--json"]
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)

    return run


@pytest.fixture(scope="module")
def browser():
    found = [path for name in ("chromium", "chromium-browser", "google-chrome") if (path := shutil.which(name))]
    assert found, "`just test` installs Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found[0], args=["--disable-background-networking"])


@pytest.fixture
def open_report(browser, denovo):
    """Makes a run and opens its page, which must raise no error and ask for nothing."""
    page = browser.new_page(viewport={"width": 1360, "height": 900})
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda request: "/report.html" in request.url or trouble.append(request.url))

    def open_it(command):
        if not Path(command.split()[1]).exists():
            denovo(f"example {command.split()[1]}")
        denovo(f"{command} --out run")
        denovo("report run")
        page.goto(Path("run/report.html").resolve().as_uri())
        return page

    yield open_it
    page.close()
    assert trouble == []
