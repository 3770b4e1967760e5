import gzip
import itertools
import signal
import subprocess
import sys
import threading
from subprocess import PIPE

import irtg
import pytest
from support import ENDLESS, PROGRAM, SENTENCES, STAR, TREEBANK, conllu, records


@pytest.mark.parametrize("jobs", [1, 3])
def test_files_and_directories_get_what_the_command_gives(translator, tmp_path, jobs):
    numbered = [conllu((f"w{n}", 0 if n % 7 else 5, "root")) for n in range(2000)]
    (tmp_path / "a.conllu").write_text("\n".join(numbered))
    (tmp_path / "b.conllu.gz").write_bytes(gzip.compress(TREEBANK.read_bytes()))
    found = [it.to_dict() for it in translator.translate_all([tmp_path, TREEBANK], jobs=jobs)]
    assert found == records(tmp_path, TREEBANK)
    assert {record["status"] for record in found} == {"ok", "bad-input"}


def test_a_bad_source_costs_no_other(translator, tmp_path):
    sources = ["(a / b)", "(a / b", "", tmp_path / "gone", tmp_path, b"\0" * 64, "(c / d)\n(e / f)\n(g / h)"]
    found = list(translator.translate_all(sources))
    assert [it.status for it in found] == ["ok"] + ["bad-input"] * 5 + ["ok"] * 3
    assert [it.id for it in found] == ["1", "2", "3", str(tmp_path / "gone"), str(tmp_path), "4", "5", "6", "7"]
    with pytest.raises(irtg.TranslationError, match="never closed"):
        _ = found[1].best
    assert list(translator.translate_all("")) == []


def test_sources_are_read_as_needed(translator):
    endless = translator.translate_all(f"(a / w{n})" for n in itertools.count())
    assert [it.best.value.nodes[0].label for it in itertools.islice(endless, 3)] == ["w0", "w1", "w2"]


def test_an_error_of_the_iterable_comes_after_the_results_before_it(translator):
    def sources():
        yield from SENTENCES
        raise OSError("the parser broke")

    found = []
    with pytest.raises(OSError, match="the parser broke"):
        found.extend(translator.translate_all(sources(), jobs=4))
    assert len(found) == len(SENTENCES)


def test_python_runs_while_a_batch_does():
    """With no switch interval to end a turn, this thread runs only while the other has let go of the GIL."""
    translator = irtg.Translator(irtg.Grammar.from_text(ENDLESS), max_steps=20_000_000)
    batch, found = translator.translate_all([STAR]), []
    worker, interval = threading.Thread(target=lambda: found.extend(batch)), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        seen_meanwhile = list(found)
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen_meanwhile == [] and [it.status for it in found] == ["limit"]


@pytest.mark.parametrize("call", ["translator.translate(STAR)", "list(translator.translate_all([STAR] * 100))"])
def test_ctrl_c_stops_even_an_endless_input(call):
    script = f"""
import irtg, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
STAR = {STAR!r}
translator = irtg.Translator(irtg.Grammar.from_text({ENDLESS!r}), max_steps=10**18, max_memory=8192)
threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    print(translator.translate("{{a | r(a, b)}}").best.derivation)
"""
    assert subprocess.check_output([sys.executable, "-c", script], timeout=60) == b"top(ray)\n"


def test_ctrl_c_stops_the_command():
    # A shell starts background jobs with the signal ignored, which a child would inherit.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen([PROGRAM, "translate", "--format=lines"], stdin=PIPE, stdout=PIPE, stderr=PIPE)
    signal.signal(signal.SIGINT, inherited)
    with process:
        process.stdin.write(b"(a / b)\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"(u_1 / b)\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (-signal.SIGINT, b"")
