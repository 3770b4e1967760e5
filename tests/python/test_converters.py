"""The grammars that convert other label schemes write valid UD 2."""

import subprocess
import sys
from pathlib import Path

import pytest
from support import PROJECT, command


@pytest.mark.parametrize("scheme", ["spacy", "ud1"])
def test_the_validator_passes_the_output(scheme, tmp_path):
    sentences = (PROJECT / "tests/data" / f"{scheme}-pairs.conllu").read_text(encoding="utf-8").strip().split("\n\n")
    bare = "\n".join(line for line in sentences[0].splitlines() if not line.startswith("#"))
    source, converted = tmp_path / "source.conllu", tmp_path / "converted.conllu"
    source.write_text("\n\n".join([*sentences[::2], bare]) + "\n\n", encoding="utf-8")
    assert command("translate", "-g", f"{scheme}-ud", "--format", "conllu", source, "-o", converted).returncode == 0
    validate = [Path(sys.executable).with_name("udvalidate"), "--lang", "en", "--level", "2", converted]
    run = subprocess.run(validate, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
