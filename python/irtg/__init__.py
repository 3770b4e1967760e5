"""A fast engine for interpreted regular tree grammars.

>>> import irtg
>>> translator = irtg.Translator("ud-4lang")
>>> print(translator.translate("(b / bark :nsubj (d / dog))").best.value)
(u_1 / bark :1 (u_2 / dog :0 u_1))
"""

from . import _native
from ._diagnostics import Check, Diagnostic, Location, Rule
from ._diff import Change, ChangeGroup, Difference, DiffReport, diff, diff_results
from ._errors import GrammarError, GrammarWarning, LimitError, TranslationError
from ._evaluation import Mismatch, Scores, TestSummary, run_tests, score
from ._expand import Definitions, edge_recall
from ._grammar import Grammar
from ._inputs import Input, read
from ._reports import Coverage, Training
from ._results import Result, Translation
from ._search import Classification, Classifier, Match, Search
from ._steps import Step
from ._translator import Translator
from ._value import Edge, Node, Value

__version__: str = _native.VERSION
__all__ = [
    "Change",
    "ChangeGroup",
    "Check",
    "Classification",
    "Classifier",
    "Coverage",
    "Definitions",
    "Diagnostic",
    "DiffReport",
    "Difference",
    "Edge",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Input",
    "LimitError",
    "Location",
    "Match",
    "Mismatch",
    "Node",
    "Result",
    "Rule",
    "Scores",
    "Search",
    "Step",
    "TestSummary",
    "Training",
    "Translation",
    "TranslationError",
    "Translator",
    "Value",
    "diff",
    "diff_results",
    "edge_recall",
    "read",
    "run_tests",
    "score",
]

# Pickles and tracebacks name no private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
