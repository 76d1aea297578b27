"""Online inverse linear optimization with bounded regret, after Cai et al. (arXiv:2609.13440)."""

from oiolib import actions, baselines, domains, oracles, tuning
from oiolib.certificate import ContradictoryLog, certify
from oiolib.convex import minimize
from oiolib.game import Trace, play
from oiolib.guarded import Guarded
from oiolib.inverse import InverseLearner
from oiolib.learners.min_norm import MinNorm
from oiolib.learners.protocol import Learner
from oiolib.learners.rank_adaptive import RankAdaptive
from oiolib.learners.revocable import Revocable
from oiolib.learners.variable_metric import VariableMetric
from oiolib.scipy_adapter import scipy_method
from oiolib.tables import read_menus
from oiolib.tuning import Tuning

__version__ = "0.1.0"

__all__ = [
    "ContradictoryLog",
    "Guarded",
    "InverseLearner",
    "Learner",
    "MinNorm",
    "RankAdaptive",
    "Revocable",
    "Trace",
    "Tuning",
    "VariableMetric",
    "actions",
    "baselines",
    "certify",
    "domains",
    "minimize",
    "oracles",
    "play",
    "read_menus",
    "scipy_method",
    "tuning",
]
