"""Compressed files and archives, as Python's own modules write them."""

import bz2
import lzma
import shutil

import irtg
import pytest
from support import SENTENCES


@pytest.mark.parametrize("compress", [bz2.compress, lzma.compress])
def test_compressed_bytes_and_files_are_read(translator, tmp_path, compress):
    packed = compress(SENTENCES[0].encode())
    (tmp_path / "packed").write_bytes(packed)
    assert [result.status for result in translator.translate_all([packed, tmp_path / "packed"])] == ["ok", "ok"]


@pytest.mark.parametrize("kind", ["zip", "gztar", "xztar"])
def test_an_archive_is_a_folder(tmp_path, kind):
    (tmp_path / "ud/not-to-release").mkdir(parents=True)
    for name in ["a.conllu", "b.conllu", "not-to-release/c.conllu"]:
        (tmp_path / "ud" / name).write_text(SENTENCES[0])
    archive = tmp_path / shutil.make_archive(str(tmp_path / "ud"), kind, tmp_path / "ud")
    for source in [tmp_path / "ud", archive]:
        with pytest.warns(UserWarning, match="not-to-release is skipped"):
            assert [result.status for result in irtg.Translator().translate_all(source)] == ["ok", "ok"]
