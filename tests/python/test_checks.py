"""Runs the checks against other programs on the project's own samples."""

import shutil
import subprocess
import sys

import pytest
from support import PROGRAM, PROJECT, TREEBANK


@pytest.mark.parametrize(
    ("script", "arguments", "tool"),
    [
        ("penman_package.py", [TREEBANK], None),
        ("delphin_peers.py", [], None),
        ("graphviz_reads.py", [TREEBANK], "dot"),
        ("browser.py", [], "chromium"),
    ],
)
def test_check(script, arguments, tool):
    if tool and not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    assert subprocess.call([sys.executable, PROJECT / "tests/checks" / script, PROGRAM, *arguments]) == 0
