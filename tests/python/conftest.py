import irtg
import pytest


@pytest.fixture(scope="session")
def translator():
    return irtg.Translator()
