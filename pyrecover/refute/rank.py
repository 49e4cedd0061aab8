"""The rank test: can the query move while the manifest distribution stays where it is?"""

from typing import NamedTuple

import numpy as np

from ..arithmetic.field import PRIME, ranks
from .model_space import ModelSpace

POINTS = 3


class RankExcess(NamedTuple):
    manifest_rank: int
    joint_rank: int
    #: A bound on the chance that every point tried was one where the manifest's rank drops.
    error_chance: float


def rank_excess(space: ModelSpace, seed: int, points: int = POINTS) -> RankExcess | None:
    """The generic ranks of the manifest's Jacobian without and with the query's, if they differ."""
    random = np.random.default_rng(seed)
    manifest_rank = joint_rank = 0
    if all(columns == 1 for _, columns in space.shapes) or not space.outcome:
        return None
    for _ in range(points):
        tables = [random.integers(0, PRIME, shape) for shape in space.shapes]
        for table in tables:
            table[:, 0] = (1 - table[:, 1:].sum(axis=1)) % PRIME
        answer = space.answer_jacobian(tables, PRIME) % PRIME
        # If any of the query's rows lies outside the manifest's row space, so does a random mix of them.
        mix = (answer * random.integers(1, PRIME, (len(answer), 1)) % PRIME).sum(axis=0, keepdims=True)
        alone, together = ranks(space.manifest_jacobian(tables, PRIME), mix)
        manifest_rank, joint_rank = max(manifest_rank, alone), max(joint_rank, together)
        if joint_rank == manifest_rank:
            return None
    # Schwartz-Zippel, for a minor of this order whose entries have a degree below the number of tables.
    return RankExcess(manifest_rank, joint_rank, float(f"{(joint_rank * space.degree / PRIME) ** points:.1e}"))
