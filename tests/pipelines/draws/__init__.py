"""The kinds of cases that the sweep draws, and how often."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from cases import Case

from .balls import BallAtEigenvalue, Balls, UnequalBalls
from .common import Dice, Draft, IllPosed
from .media import Light, Sound, Static
from .responses import Responses
from .shapes import Polygons, Tori
from .solids import Solids
from .substrates import Substrates


@dataclass
class Kind:
    """`percent` is its share of all cases, and `in_space` the share of its own that have surfaces."""

    percent: float
    in_space: float
    draw: Callable[[np.random.Generator, int], Draft]


KINDS = {
    "solve": Kind(23.5, 0.28, lambda *dice: Balls(*dice).solve()),
    "substrate": Kind(4, 0.5, lambda *dice: Substrates(*dice).any()),
    "layer": Kind(8, 0.28, lambda *dice: Balls(*dice).layer()),
    "stokes": Kind(1, 1, lambda *dice: Balls(*dice).stokes()),
    "media": Kind(9, 0.12, lambda *dice: Sound(*dice).field()),
    "static-media": Kind(2, 0.15, lambda *dice: Static(*dice).field()),
    "sections": Kind(8, 0.12, lambda *dice: Sound(*dice).sections()),
    "maxwell": Kind(2, 1, lambda *dice: Light(*dice).field()),
    "maxwell-sections": Kind(2, 1, lambda *dice: Light(*dice).sections()),
    "resonance": Kind(8, 0.05, lambda *dice: Sound(*dice).resonance()),
    "maxwell-resonance": Kind(0.5, 1, lambda *dice: Light(*dice).resonance()),
    "eigenvalue": Kind(3, 0.1, lambda *dice: BallAtEigenvalue(*dice).solve()),
    "response": Kind(4, 0.35, lambda *dice: Responses(*dice).ellipsoid()),
    "pair-response": Kind(4, 0.1, lambda *dice: Responses(*dice).neighbours()),
    "container": Kind(5, 0.1, lambda *dice: Responses(*dice).container()),
    "unequal": Kind(3, 0.05, lambda *dice: UnequalBalls(*dice).solve()),
    "torus": Kind(2.2, 1, lambda *dice: Tori(*dice).scalar()),
    "maxwell-torus": Kind(0.3, 1, lambda *dice: Tori(*dice).light()),
    "polygon": Kind(4, 0, lambda *dice: Polygons(*dice).alone()),
    "polygon-and-circle": Kind(1.5, 0, lambda *dice: Polygons(*dice).beside_circle()),
    "polygon-eigenvalue": Kind(1.5, 0, lambda *dice: Polygons(*dice).at_eigenvalue()),
    "revolved": Kind(2.2, 1, lambda *dice: Solids(*dice).of_revolution()),
    "prism": Kind(1, 1, lambda *dice: Solids(*dice).of_faces()),
    "solid-and-sphere": Kind(0.3, 1, lambda *dice: Solids(*dice).beside_sphere()),
}


def _stream(seed: int, index: int) -> tuple[str, np.random.Generator]:
    """Each case has a stream of its own, so it is the same in a sweep of any size. It begins with the kind."""
    random = np.random.default_rng([seed, index])
    return str(random.choice(list(KINDS), p=[kind.percent / 100 for kind in KINDS.values()])), random


def kind_of(seed: int, index: int) -> str:
    return _stream(seed, index)[0]


def draw_case(seed: int, index: int, beyond_limits: bool = False) -> Case:
    name, random = _stream(seed, index)
    dice = Dice(random, 3 if random.random() < KINDS[name].in_space else 2)
    while True:
        try:
            with np.errstate(all="ignore"):
                return KINDS[name].draw(random, dice.dimension).case(name, dice, beyond_limits)
        except IllPosed:
            continue
