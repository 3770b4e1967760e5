import multiprocessing
import pickle
import shutil

import irtg
import pytest
from support import EXAMPLES, PROJECT, SENTENCES


def test_a_translator_takes_its_files_along(tmp_path):
    (tmp_path / "sub").mkdir()
    files = {
        "main.irtg": 'include "common.irtg" include "sub/more.irtg"',
        "common.irtg": "interpretation a: string  interpretation b: string  macro m = one  S! -> x [a] x [b] m",
        "sub/more.irtg": 'include "../common.irtg" include "common.irtg"',
        "sub/common.irtg": "S -> y [0.5] [a] x [b] two",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    original = irtg.Translator(tmp_path / "main.irtg", best=2)
    shutil.rmtree(tmp_path)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(original))))
    assert [str(result.value) for result in copy.translate("x").results] == ["one", "two"]


def test_translators_results_and_errors_cross_processes():
    translator = irtg.Translator("ud-4lang-en")
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        found = pool.map(translator.translate, SENTENCES)
        with pytest.raises(irtg.TranslationError, match="never closed"):
            pool.apply(translator.translate, ["(a / b"])
    expected = list(translator.translate_all(SENTENCES))
    assert found == expected
    assert [it._repr_svg_() for it in found] == [it._repr_svg_() for it in expected]


def test_every_kind_of_value_is_kept_whole():
    translator = irtg.Translator(EXAMPLES / "telescope.irtg", to="english,syntax,meaning")
    for value in translator.translate("Ada sees a comet").best.values.values():
        copy = pickle.loads(pickle.dumps(value))
        assert (copy, copy.nodes, copy.edges, copy.top) == (value, value.nodes, value.edges, value.top)


def test_a_translator_pickled_by_the_first_release_opens():
    translator = pickle.loads((PROJECT / "tests/python/translator-0.1.0.pickle").read_bytes())
    assert [str(result.value) for result in translator.translate("cat").results] == ["Katze", "Kater"]


def test_made_up_words_are_drawn_as_before():
    back = irtg.Translator("ud-4lang-en", from_="fourlang")
    for translation in irtg.Translator("ud-4lang-en").translate_all(SENTENCES):
        tree = back.translate(translation.best.value)
        assert pickle.loads(pickle.dumps(tree))._repr_svg_() == tree._repr_svg_()


def test_a_model_travels_with_its_grammar(tmp_path):
    (tmp_path / "g.irtg").write_text("interpretation ref: set\nS! -> cats [ref] cat")
    (tmp_path / "m.json").write_text('{"cat": [["c"]]}')
    pickled = pickle.dumps(irtg.Grammar.load(tmp_path / "g.irtg", model=tmp_path / "m.json"))
    (tmp_path / "m.json").unlink()
    assert str(pickle.loads(pickled).generate()[0].value) == "[[c]]"
