"""Formats every grammar below a folder, and checks that nothing but its layout changes.

usage: formatting.py IRTG FOLDER

A second run must change nothing. The text without white space, and so each comment, must stay the same. So must the
grammar's best derivations with their values, and the translations of those values.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def run(irtg: Path, *arguments: str | Path, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([irtg, *arguments], input=stdin, capture_output=True, check=False)


def behaviour(irtg: Path, grammar: Path) -> list[tuple[int, bytes]]:
    best = run(irtg, "generate", grammar, "--best", "30", "--format", "jsonl", "--max-steps", "3000000")
    translated = run(irtg, "translate", "-g", grammar, "--max-steps", "300000", "--count", stdin=best.stdout)
    return [(done.returncode, done.stdout) for done in (best, translated)]


def main(irtg: Path, folder: Path) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        for file in [*folder.rglob("*.irtg"), *folder.rglob("*.tsv"), *folder.rglob("*.csv")]:
            copy = scratch / file.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        before = {it: (it.read_bytes(), behaviour(irtg, it)) for it in sorted(Path(scratch).rglob("*.irtg"))}
        refused = {it for it in before if run(irtg, "fmt", it).returncode != 0}
        faults = 0
        for grammar, (text, behaved) in before.items():
            bare = ["".join(it.decode("utf-8-sig", "replace").split()) for it in (text, grammar.read_bytes())]
            holds = {
                "is refused, though it loads": grammar not in refused or run(irtg, "check", grammar).returncode == 2,
                "changes again": grammar in refused or run(irtg, "fmt", "--check", grammar).returncode == 0,
                "has another text": bare[0] == bare[1],
                "behaves otherwise": behaviour(irtg, grammar) == behaved,
            }
            for fault in [fault for fault, is_right in holds.items() if not is_right]:
                print(f"{grammar.relative_to(scratch)} {fault}")
                faults += 1
    translating = sum(bool(behaved[1][1]) for _, behaved in before.values())
    print(f"{len(before)} grammars, {len(refused)} unreadable, {translating} with translations, {faults} faults")
    return bool(before) and not faults


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(not main(Path(sys.argv[1]).resolve(), Path(sys.argv[2])))
