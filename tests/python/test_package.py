"""The manual's Python examples, and what the package shows its users."""

import doctest
import inspect
import re
import shutil
import subprocess
import sys

import irtg
import irtg.dask
import pytest
from support import EXAMPLES, PROJECT

PAGES = [page for page in [PROJECT / "README.md", *PROJECT.glob("docs/*.md")] if "```py" in page.read_text("utf-8")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_gives_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    assert (
        doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(sessions, {}, page.name, None, 0)).failed == 0
    )
    for script, output in re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", text, re.DOTALL):
        (tmp_path / "script.py").write_text(script)
        assert subprocess.check_output([sys.executable, "script.py"], text=True) == output


def test_importing_it_is_light():
    script = "import sys; before = set(sys.modules); import irtg; print(*set(sys.modules) - before)"
    assert not {"dataclasses", "typing", "re"} & set(
        subprocess.check_output([sys.executable, "-c", script], text=True).split()
    )


def test_the_packages_own_example():
    assert doctest.testmod(irtg) == (0, 3)


def test_all_that_is_public_is_listed_and_documented():
    assert {name for name in vars(irtg) if not name.startswith("_")} == {*irtg.__all__, "dask"}
    for thing in [getattr(module, name) for module in [irtg, irtg.dask] for name in module.__all__]:
        members = [member for name, member in vars(thing).items() if not name.startswith("_")]
        assert all(it.__doc__ for it in [thing, *members] if not inspect.ismemberdescriptor(it)), thing


def test_a_users_mistake_is_found_by_a_type_checker(tmp_path):
    (tmp_path / "use.py").write_text("import irtg\nweight: str = irtg.Translator().translate('').best.weight\n")
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", "use.py"], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert 'use.py:2: error: Incompatible types in assignment (expression has type "float"' in checked.stdout
