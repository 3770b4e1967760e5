"""A fast engine for interpreted regular tree grammars.

>>> import irtg
>>> translator = irtg.Translator("ud-4lang")
>>> print(translator.translate("(b / bark :nsubj (d / dog))").best.value)
(u_1 / bark :1 (u_2 / dog :0 u_1))
"""

from . import _native
from ._errors import GrammarError, GrammarWarning, TranslationError
from ._grammar import Grammar
from ._results import Result, Translation
from ._translator import Translator
from ._value import Edge, Node, Value

__version__: str = _native.VERSION
__all__ = [
    "Edge",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Node",
    "Result",
    "Translation",
    "TranslationError",
    "Translator",
    "Value",
]

# Pickles and tracebacks name no private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
