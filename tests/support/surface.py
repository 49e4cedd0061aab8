"""The public surface as plain data, and what it would take to break a program written against it."""

import argparse
import inspect
from importlib import import_module

import pandas as pd

import pyrecover
from pyrecover.cli.main import COMMANDS

GRAPH = "X -> Y; X -> R_Y"


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(value):
    """A tuple's fields are pinned in full, since programs unpack it."""
    names = [name for name in dir(value) if not name.startswith("_") and not hasattr((), name)]
    found = {n: parameters(getattr(value, n)) if inspect.ismethod(getattr(value, n)) else None for n in names}
    return found | ({"fields": [[name, "FIELD", None] for name in value._fields]} if isinstance(value, tuple) else {})


def python_surface():
    result, orders = pyrecover.solve(GRAPH), pyrecover.list_orders(GRAPH)
    advice = pyrecover.advise(GRAPH)
    estimates = pyrecover.estimate(GRAPH, pd.DataFrame({"X": [0, 0, 1, 1, 1], "Y": [0, 1, 0, 1, None]}), "E[Y]")
    bounded = pyrecover.estimate("X -> R_X", pd.DataFrame({"X": [0, 1, None]}))
    frame = pd.DataFrame({"X": [0, 0, 0, 1, 1, 1] * 9, "Y": [1, 0, None, 1, None, 0] * 9})
    effect = pyrecover.estimate(GRAPH, frame, "E[Y|do(X)]", method="weighting")
    hidden = pyrecover.estimate("X -> Y -> R_Y", frame, "E[Y|X]", sensitivity="auto")
    objects = {
        "a contrast": effect.contrasts[0],
        "a check": effect.checks[0],
        "a balance": effect.checks[0].balance[0],
        "a sensitivity": hidden.sensitivity,
        "a conditional": pyrecover.solve("X -> Y -> R_Y").conditional,
        "a test": pyrecover.advise("X; Y; R_Y", data=frame).tests[0],
        "MGraph": result.graph,
        "Result": result,
        "Formula": result.formula,
        "Step": result.derivation[0],
        "Witness": pyrecover.solve("X -> R_X").witness,
        "Family": pyrecover.Family(1),
        "verify()": pyrecover.verify(result),
        "find_repairs()": pyrecover.find_repairs("X -> R_X"),
        "list_orders()": orders,
        "an order": orders.orders[0],
        "replay_order()": pyrecover.replay_order(GRAPH, orders.orders[0].notation),
        "hunt()": pyrecover.hunt(pyrecover.Family(1), jobs=1),
        "advise()": advice,
        "a judgement": advice.complete_case,
        "an implication": pyrecover.advise("X -> Y -> Z; X -> R_Z").implications[0],
        "estimate()": estimates,
        "an estimate": estimates.estimates[0],
        "a bound": bounded.bounds[0],
    }
    calls = {
        name: None if name.endswith("Error") else parameters(getattr(pyrecover, name)) for name in pyrecover.__all__
    }
    return {"pyrecover": calls} | {name: members(value) for name, value in objects.items()}


def command_surface():
    surface = {}
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"pyrecover.cli.{command}").add_arguments(parser)
        surface[command] = {
            flag: {
                "action": type(action).__name__,
                "nargs": action.nargs,
                "default": repr(action.default),
                "required": action.required,
                "choices": action.choices and list(action.choices),
            }
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
        }
    return surface


def python_breaks(released, current):
    for owner, names in released.items():
        for name, old in names.items():
            if name not in current[owner] or (old is not None and not _still_accepts(old, current[owner][name] or [])):
                yield f"{owner}.{name}"


def _still_accepts(old, new):
    positional = [p for p in old if p[1] != "KEYWORD_ONLY"]
    added = [p for p in new if p not in old]
    return new[: len(positional)] == positional and all(p in new for p in old) and all(p[2] for p in added)


def command_breaks(released, current):
    for command, flags in released.items():
        now = current.get(command, {})
        yield from (f"{command} {flag}" for flag in now.keys() - flags.keys() if now[flag]["required"])
        for flag, old in flags.items():
            new = now.get(flag)
            # A flag that has become repeatable still takes its one value.
            free = {"choices": None} | ({"action": None} if new and new["action"] == "_AppendAction" else {})
            same = new and new | free == old | free
            if not same or (new["choices"] and not set(old["choices"] or [None]) <= set(new["choices"])):
                yield f"{command} {flag}"
