"""Compares `irtg score` with the UD evaluation script and with the package `smatch`."""

import io
import itertools
import json
import random
from dataclasses import dataclass

import pytest
import smatch
from support import TREEBANK, command
from udtools import udeval


def score(folder, gold, system, *options):
    (folder / "gold").write_text(gold, encoding="utf-8")
    (folder / "system").write_text(system, encoding="utf-8")
    return command("score", "--format", "json", *options, folder / "gold", folder / "system")


def counts(measure):
    assert measure["gold_correct"] == measure["system_correct"]
    return measure["gold_correct"], measure["system"], measure["gold"]


@dataclass(eq=False)
class Word:
    form: str
    relation: str
    head: "Word | None" = None


@dataclass
class Token:
    form: str
    words: list[Word]


def read(treebank):
    """Each sentence as a list of tokens."""
    loaded = udeval.load_conllu(io.StringIO(treebank), "treebank", {})
    words = {word: Word(word.columns[udeval.FORM], word.columns[udeval.DEPREL]) for word in loaded.words}
    starts = {sentence.start for sentence in loaded.sentences}
    sentences = []
    for span, members in itertools.groupby(loaded.words, lambda word: word.span):
        if span.start in starts:
            sentences.append([])
        sentences[-1].append(Token("".join(loaded.characters[span.start : span.end]), [words[it] for it in members]))
    for word, copy in words.items():
        copy.head = words.get(word.parent)
    return sentences


def write(sentences):
    """A word whose head is gone hangs from the first such word, which is the root."""
    rows = []
    for tokens in sentences:
        ids = {word: n for n, word in enumerate((word for token in tokens for word in token.words), 1)}
        root = next(word for word in ids if word.head not in ids)
        for token in tokens:
            if len(token.words) > 1:
                rows.append(f"{ids[token.words[0]]}-{ids[token.words[-1]]}\t{token.form}" + "\t_" * 8)
            for word in token.words:
                form = word.form if len(token.words) > 1 else token.form
                head = 0 if word is root else ids.get(word.head, ids[root])
                rows.append(f"{ids[word]}\t{form}\t_\tX\t_\t_\t{head}\t{word.relation}\t_\t_")
        rows.append("")
    return "\n".join(rows) + "\n"


def retokenize(tokens, rng):
    result = []
    for token in tokens:
        word, cut = token.words[0], rng.randrange(len(token.form))
        change = rng.choice(["merge", "contract", "split", "expand", "space", "relabel", "case", *["none"] * 9])
        if change in ("merge", "contract") and result:
            last = result.pop()
            words = last.words + token.words
            token = Token(last.form + token.form, words if change == "contract" else [rng.choice(words)])
        elif change == "split" and cut:
            result.append(Token(token.form[:cut], [Word(token.form[:cut], "dep", word)]))
            token = Token(token.form[cut:], token.words)
        elif change == "expand":
            token.words.insert(rng.randrange(2), Word(rng.choice(["the", word.form]), "det", word))
        elif change == "space" and cut:
            token.form = token.form[:cut] + rng.choice(" \u00a0\u2009") + token.form[cut:]
        elif change == "relabel":
            word.relation = rng.choice(["obj", "case", word.relation + ":sub"])
        elif change == "case":
            word.form = word.form.upper()
        result.append(token)
    return result


def resegment(sentences, rng):
    result = []
    for tokens in sentences:
        if result and rng.random() < 0.3:
            tokens = result.pop() + tokens
        cut = rng.randrange(len(tokens)) if rng.random() < 0.3 else 0
        result += filter(None, [tokens[:cut], tokens[cut:]])
    return result


def perturb(treebank, rng, moves_borders):
    sentences = [retokenize(tokens, rng) for tokens in read(treebank)]
    return write(resegment(sentences, rng) if moves_borders else sentences)


def ud_scores(gold, system):
    return udeval.evaluate(*(udeval.load_conllu(io.StringIO(text), "file", {}) for text in (gold, system)))


@pytest.mark.parametrize("moves_borders", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_attachment_scores_are_those_of_the_ud_script(tmp_path, seed, moves_borders):
    rng = random.Random(seed)
    treebank = (TREEBANK.read_text(encoding="utf-8").strip() + "\n\n") * 20
    gold, system = (perturb(treebank, rng, moves_borders) for _ in range(2))
    run = score(tmp_path, gold, system)
    assert run.returncode == 0, run.stderr
    ours, theirs = json.loads(run.stdout), ud_scores(gold, system)
    assert 0 < theirs["LAS"].f1 < theirs["Words"].f1 < 1
    assert ours["paired_by"] == ("text" if moves_borders else "position")
    for key, name in [("uas", "UAS"), ("las", "LAS"), ("content_las", "CLAS")]:
        assert counts(ours[key]) == (theirs[name].correct, theirs[name].system_total, theirs[name].gold_total)


def test_both_refuse_different_texts(tmp_path):
    gold = TREEBANK.read_text(encoding="utf-8").strip() + "\n\n"
    system = gold.replace("\tcat\t", "\tCat\t")
    with pytest.raises(udeval.UDError):
        ud_scores(gold, system)
    run = score(tmp_path, gold, system)
    assert run.returncode == 2
    assert b"the texts differ" in run.stderr


AMRS = [
    "(w / want-01 :ARG0 (c / cook) :ARG1 (r / rest-01 :ARG0 c))",
    "(r / rest-01 :ARG0 c :ARG1-of (w / Want-01 :arg0 (c / COOK)) :polarity -)",
    "(r / rest-01 :polarity (n / -) :ARG0 (c / cook :mod (t / tired)))",
    "(t / tired :domain (c / cook :ARG0-of (r / rest-01 :mod c)))",
    "(t / tired :mod-of (c / cook :domain-of (o / old)))",
    "(c / cook :MOD (t / tired) :ARG0-OF (r / rest-01))",
    "(c / crew :consist-of (c2 / cook :quant 3) :mod 7)",
    "(c2 / cook :consist (c / crew :consist-of 3) :quant-of 3)",
    "(c2 / cook :consist-of-of (c / crew) :domain 7)",
    "(r / rest-01 :prep-on-behalf-of (c / crew) :prep-out-of (t / town) :ARG0 (c2 / cook :consist-of c))",
    "(t / town :prep-out (r / rest-01) :part-of (c / crew :prep-on-behalf r2) :time (r2 / rest-01 :ARG0 r2))",
    '(t / town :wiki "Port_Ash" :name (n / name :op1 "Port" :op2 "Ash"))',
    '(t / town :wiki port_ash_ :name (n / name :op1 "PORT Elm" :op2 "t" :op3 "(a:b)" :op4 ""))',
    '(k_1 / "town" :quant "3" :name (k_2 / name_ :op2 t :op1 "ÅS"))',
    '(k_2 / town :quant 3 :name (k_1 / name :op1 "ås"))',
    "(a / and :op1 (c / cook :mod (t / tired)) :op2 (c2 / cook :mod (o / old)) :op3 (c3 / cook :poss c))",
]


def test_smatch_is_that_of_the_package(tmp_path, monkeypatch):
    # The package searches at random, and its five tries can miss the best mapping.
    monkeypatch.setattr(smatch, "iteration_num", 100)
    for gold, system in itertools.product(AMRS, repeat=2):
        smatch.match_triple_dict.clear()
        ours = json.loads(score(tmp_path, gold, system, "--metric", "smatch").stdout)["smatch"]
        assert counts(ours) == smatch.get_amr_match(system, gold), (gold, system)
