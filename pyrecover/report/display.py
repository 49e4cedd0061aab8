"""What graphs and results call to show themselves."""

from .notebook import graph_bundle, result_bundle
from .text import result_text

__all__ = ["graph_bundle", "result_bundle", "result_text"]
