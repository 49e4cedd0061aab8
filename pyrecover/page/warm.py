"""Imported once by the process that the workers are forked from, so that each starts with the rules already read."""

from . import tasks
from .document import Document

for _text in ("X -> Y -> R_X; X -> R_Y", "dag { Z -> X -> Y -> R_X -> R_Y; X -> R_Y }"):
    tasks.answer(10, Document(_text).question or {})
