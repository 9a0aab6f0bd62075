"""Runs the commands that the docs show: each sh or python block under a line <!-- test -->, a page in one shell.
Python blocks that follow each other share an interpreter."""

import itertools
import os
import re

import pytest

from shell import run
from support.programs import BUILD, ROOT

BLOCK = re.compile(r"^<!-- test -->\n```(\w+)\n(.*?)^```$", re.M | re.S)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MARK = "<!-- test -->\n"
RUNNABLE = [page for page in PAGES if page.name in ("README.md", "walkthrough.md") or MARK in page.read_text()]


def script_of(page):
    text = page.read_text()
    blocks = BLOCK.findall(text)
    assert len(blocks) == text.count(MARK) > 0
    script = ""
    for language, run_of_blocks in itertools.groupby(blocks, lambda block: block[0]):
        code = "".join(code for _, code in run_of_blocks)
        # As a reader has it who has set no BOLTZ_URL.
        python = f"BOLTZ_URL= /usr/bin/python3 - <<'END_OF_PYTHON'\n{code}END_OF_PYTHON\n"
        script += {"sh": code, "python": python}[language]
    return script


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_commands(page, start_daemon, tmp_path):
    daemon = start_daemon()
    (tmp_path / "protocol").symlink_to(ROOT / "protocol")
    (tmp_path / "build").symlink_to(BUILD)
    # Without --fail, curl would pass an error document off as success.
    (tmp_path / ".curlrc").write_text("fail\nshow-error\n")
    script = re.sub(r"(127\.0\.0\.1|localhost):8642", daemon.url.removeprefix("http://"), script_of(page))
    run("bash", "-euxo", "pipefail", "-c", script, cwd=tmp_path,
        env={"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}", "BOLTZ_URL": daemon.url, "BOLTZ_TOKEN": "",
             "CURL_HOME": tmp_path, "MPLBACKEND": "Agg", "PYTHONPATH": ROOT / "client/python", "BOLTZ_PREFIX": BUILD})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```$|`[^`\n]*`", "", page.read_text(), flags=re.M | re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
