"""Adversaries for the cutting-plane game."""

from oiolib.oracles.base import IllegalResponse, Oracle
from oiolib.oracles.honest import Greedy, Random, Spender, Tight

__all__ = ["Greedy", "IllegalResponse", "Oracle", "Random", "Spender", "Tight"]
