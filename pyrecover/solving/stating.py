"""From a strategy, its switches and its files, as users state them, to options."""

import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from ..derive.rules import RULES, STRATEGIES
from ..errors import InputError, check_choice
from ..formats.reading import text_of_file
from ..users.code import code_of, names_code
from .options import DEFAULT_TIMEOUT, Options, names_of

Files = str | PathLike[str] | Iterable[str | PathLike[str]]

_SWITCH = rf"([+-])({'|'.join(sorted(RULES, key=len, reverse=True))})(?=$|[+-])"
_RUN = re.compile(rf"({'|'.join(sorted(STRATEGIES, key=len, reverse=True))})(?=$|[+-])((?:{_SWITCH})*)")


def options_from(
    strategy: str,
    with_rules: str | Iterable[str],
    without_rules: str | Iterable[str],
    rule_files: Files = (),
    **more: Any,
) -> Options:
    on, off = list(names_of(with_rules)), list(names_of(without_rules))
    paths = [Path(path) for path in ([rule_files] if isinstance(rule_files, str | PathLike) else rule_files)]
    if isinstance(strategy, str) and names_code(strategy):
        if on or off or paths or more.get("policy"):
            raise InputError(f"{strategy} is an algorithm of your own, which takes no rules and no policy")
        code = code_of(strategy, Options(timeout=more.get("timeout", DEFAULT_TIMEOUT)).timeout + 30)
        return Options(str(code), algorithm=code, **more)
    if isinstance(strategy, str) and (run := _RUN.match(strategy)):
        if unread := strategy[run.end() :]:
            check_choice("rule", unread[1:].partition("+")[0], RULES)
        for sign, rule in re.findall(_SWITCH, run[2]):
            (on if sign == "+" else off).append(rule)
        strategy = run[1]
    if paths:
        from ..asp.user_rules import UserRules

        if strategy == "propensity":
            raise InputError("your own rules are moves of the search, which propensity does not have")
        more["rule_files"] = tuple(UserRules(text_of_file(path), path.name) for path in paths)
    options = Options(strategy, with_rules=names_of(on), without_rules=names_of(off), **more)
    options.warn_of_switches()
    return options
