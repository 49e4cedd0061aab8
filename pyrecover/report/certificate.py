"""The three files by which a referee can check a result without pyrecover. docs/proofs.md describes them."""

import json
from dataclasses import replace

from ..answer.result import Result
from ..answer.witness import Witness
from ..check.verification import verify
from ..errors import InputError
from .extracts import extract
from .paper import document

_HEADER = '''"""Checks the proof in proof.json, and exits with 0 if it holds. Run it as: python check.py [FILE]

It is the code of `pyrecover verify`, less the functions for other kinds of proof: one that needs those fails here.
Begin to read at the end.
"""

'''
#: The functions that check one rule each.
_OF_RULES = {rule: f"check_{rule}" for rule in ("bridge", "cases", "complement", "dropout", "odds", "shadow", "unique")}
_OF_RULES |= {"compare": "check_comparison", "odds-ratio": "check_odds_ratio"}


def require_proof(result: Result) -> None:
    if not (result.witness or result.derivation):
        lack = "was saved without its derivation" if result.verdict == "recoverable" else f"is {result.verdict}"
        raise InputError(f"the result {lack}, so there is no proof to write")
    if (result.query or "").startswith("Q["):
        raise InputError("the result is about one factor, and only a whole query can be certified")
    if not (verification := verify(result)):
        raise InputError(f"the result does not pass its check: {verification}")


def _by_its_models(witness: Witness) -> Witness:
    """Two exact models are a proof by themselves, and the easiest to follow."""
    if not witness.models or not witness.models["exact"]:
        return replace(witness, models=None)
    proof = witness.models | {key: witness.proof[key] for key in witness.proof.keys() & {"relays"}}
    if "graph" in witness.proof:
        return Witness("models", witness.directed, witness.bidirected, proof)
    directed, bidirected = (tuple((a, b) for a, b in proof["graph"][key]) for key in ("directed", "bidirected"))
    selection = proof["graph"].get("assume", {}).get("selection", {})
    return Witness("models", (*directed, *((a, b) for b in selection for a in selection[b])), bidirected, proof)


def _needless(witness: Witness) -> list[str]:
    proof = witness.proof
    needs = {"_check_path": "path" in proof, "_check_hedge": "forest" in proof, "_check_submodel": "graph" in proof}
    needs |= {"_check_pair": "tables" in proof and "solved" not in proof, "_space": "graph" in proof}
    needs |= {"check_rank": "joint_rank" in proof, "check_nearby": "solved" in proof, "_holder": "graph" in proof}
    needs |= {"_relayed": "relays" in proof, "_held": "held_by" in proof, "_distributions": "tables" in proof}
    return [name for name, is_needed in needs.items() if not is_needed]


def certificate(result: Result) -> dict[str, str]:
    """The text of each file, by its name."""
    assert result.graph
    graph = {key: value for key, value in result.graph.to_json().items() if key not in ("name", "query")}
    record: dict[str, object] = {"graph": graph, "query": result.query}
    if result.witness:
        witness = _by_its_models(result.witness)
        result, record["witness"] = replace(result, witness=witness), witness.to_json()
        check, without = "refuted", _needless(witness)
    else:
        steps = result.derivation or ()
        record["derivation"] = [{key: value for key, value in step.to_json().items() if value != ""} for step in steps]
        check, without = "derived", [name for rule, name in _OF_RULES.items() if all(s.rule != rule for s in steps)]
    code = extract("pyrecover.check.standalone", (check, "main"), without)
    return {
        "proof.json": _laid_out(record) + "\n",
        "check.py": f'{_HEADER}{code}\nif __name__ == "__main__":\n    sys.exit(main({check}))\n',
        "proof.tex": document(result),
    }


def _laid_out(value: object, indent: str = "") -> str:
    """JSON in which whatever fits on a line stands on one."""
    text, inner = json.dumps(value), indent + " "
    if len(text) <= 110 or not isinstance(value, dict | list):
        return text
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return (
        "{\n" + ",\n".join(f"{inner}{json.dumps(k)}: {_laid_out(v, inner)}" for k, v in value.items()) + f"\n{indent}}}"
    )
