"""Response matrices of ellipses and ellipsoids, of unequal neighbours, and of balls in containers."""

from dataclasses import replace

import numpy as np
import response_forms as forms
from closed_forms import Array, Ball
from scipy.linalg import block_diag
from scipy.spatial.transform import Rotation

from .common import Dice, Draft, listed, placing, rounding_of, shape_of, spelled
from .pairs import Pair


def column_scales(kind: str, truth: Array, stimuli: Array, arms: Array, displaced: Array) -> Array:
    """What each entry's error counts against, as response-matrix(1) says under Digits.

    For each row, `arms` has the body's radius if it is a spin or a torque, and else 1, and `displaced`
    has the body's volume.
    """
    units = (1 / arms if kind == "mobility" else arms)[:, None]
    largest = np.abs(truth / units).max(axis=0)
    if kind == "added-mass":
        largest = np.maximum(largest, np.abs(displaced[:, None] * units * stimuli).max(axis=0))
    return np.asarray(units * largest)


def response(
    shapes: list[str], kind: str, flags: str, truth: Array, bodies: list[Array], stimulus: Array | None = None
) -> Draft:
    """The whole matrix, or its product with a stimulus. `bodies` are the half axes of those that have rows."""
    truth = np.reshape(truth, (-1, 1)) if stimulus is not None else np.atleast_2d(truth)
    arms = displaced = np.ones(len(truth))
    if kind in ("added-mass", "resistance", "mobility"):
        slides, spins = len(bodies[0]), 2 * len(bodies[0]) - 3
        arms = np.concatenate([[1] * slides + [axes.max()] * spins for axes in bodies])
        displaced = np.repeat([forms.volume(axes) for axes in bodies], slides + spins)
    scales = column_scales(kind, truth, np.eye(len(truth)) if stimulus is None else stimulus[:, None], arms, displaced)
    if truth.shape[1] == 1:
        truth, scales = truth[:, 0], scales[:, 0]
    flags += "" if stimulus is None else f" --apply={listed(stimulus)}"
    return Draft(shapes, f"response-matrix g.json --kind {kind}{flags}", truth, 0, scales=scales)


class Responses(Dice):
    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.ball = self.placed(1e3)

    def contrast(self) -> tuple[complex | None, str]:
        """None for a conductor, and the flag."""
        lossy = complex(self.spread(1.5, 20), self.spread(0.1, 10))
        contrast = self.pick([None, None, self.spread(1.2, 1e3), self.spread(1e-2, 0.8), lossy])
        return contrast, "" if contrast is None else f" --contrast {spelled(contrast)}"

    def viscous(self, kind: str, resistances: Array) -> tuple[Array, str]:
        """The diagonal in a fluid of some viscosity, and the flag."""
        viscosity = self.pick([1.0, self.spread(1e-3, 1e3)])
        return (viscosity * resistances) ** (-1 if kind == "mobility" else 1), f" --viscosity {viscosity!r}"

    def ellipsoid(self) -> Draft:
        """Or an ellipse, a sphere or a circle, turned in any way."""
        flat, angle, pivot = self.dimension == 2, self.pick([0, self.between(0, 6)]), self.direction()
        ratios = [1, self.spread(0.05, 0.95)] if flat else [1, self.between(0.75, 0.9), self.between(0.5, 0.7)]
        unit = np.ones(self.dimension) if self.chance(0.25) else self.random.permutation(ratios)
        axes, around = self.ball.radius * unit, self.around()
        shape = f"ellipse --size {around}" if flat else f"ellipsoid --size {around}x{around // 2}"
        shape += "".join(f" --set {name}={float(half)!r}" for name, half in zip("abc", unit))
        shape += f" --rotate={listed([angle] if flat else [*pivot, angle])} {placing(self.ball)}"
        turn = Rotation.from_rotvec(angle * (np.eye(3)[2] if flat else pivot)).as_matrix()

        kind = self.pick(["polarizability", "added-mass"] + ["capacitance", "resistance", "mobility"] * (not flat))
        diagonal, flags, basis = np.zeros(0), "", turn if flat else block_diag(turn, turn)
        if kind == "capacitance":
            diagonal, basis = np.array([forms.ellipsoid_capacitance(axes)]), np.eye(1)
        elif kind == "polarizability":
            contrast, flags = self.contrast()
            diagonal, basis = forms.ellipsoid_polarizability(axes, contrast), turn[: self.dimension, : self.dimension]
        elif kind == "added-mass":
            diagonal = forms.ellipsoid_added_mass(axes)
        else:
            diagonal, flags = self.viscous(kind, forms.ellipsoid_resistance(axes))
        draft = response([shape], kind, flags, basis * diagonal @ basis.T, [axes])
        return replace(draft, change=10 * rounding_of(self.ball) / unit.min() ** 2, affordable=10 if flat else 5)

    def neighbours(self) -> Draft:
        kinds = ["capacitance", "added-mass"] + ["polarizability"] * (self.dimension == 2)
        return self.of_pair(self.pick(kinds), nested=False)

    def container(self) -> Draft:
        if self.chance(0.15 if self.dimension == 2 else 0.3):
            return self.concentric()
        kinds = ["capacitance", "added-mass"] + ["polarizability", "resistance", "resistance", "mobility"] * (self.dimension == 2)
        return self.of_pair(self.pick(kinds), nested=True)

    def concentric(self) -> Draft:
        flat, kind = self.dimension == 2, self.pick(["resistance", "mobility"])
        ratio = self.pick([self.spread(1e-3, 0.5), self.between(0.5, 0.95)]) if flat else self.between(0.1, 0.5)
        inner, around = Ball(self.ball.centre, ratio * self.ball.radius), self.around()
        diagonal, flags = self.viscous(kind, forms.concentric_resistance(self.dimension, inner.radius, self.ball.radius))
        shapes, axes = [shape_of(self.ball, around), shape_of(inner, around)], np.full(self.dimension, inner.radius)
        draft = response(shapes, kind, f"{flags} --side interior", np.diag(diagonal), [axes])
        return replace(draft, change=10 * rounding_of(inner) / (1 - ratio) ** 2, affordable=9 if flat else 3)

    def of_pair(self, kind: str, nested: bool) -> Draft:
        pair, flat = Pair.drawn(self, self.ball, nested), self.dimension == 2
        images, own = pair.images, slice(nested, 2)
        along = np.outer(pair.line, pair.line)
        push = np.append(pair.line, np.zeros(2 * self.dimension - 3))
        flags, stimulus, magnified = "", None, 1.0
        if kind == "capacitance":
            truth = images.capacitance()[own, own]
        elif kind == "polarizability":
            contrast, flags = self.contrast()
            truth = images.polarizability(contrast, False) * along + images.polarizability(contrast, True) * (np.eye(2) - along)
        elif kind == "added-mass" and flat:
            truth = np.kron(images.added_mass()[own, own], block_diag(along, 0))
            truth += np.kron(images.added_mass(across=True)[own, own], block_diag(np.eye(2) - along, 0))
        elif kind == "added-mass":
            speeds = self.pick([np.array([0, 1.0]), np.array([self.between(-1, 1), 1])])[own]
            truth, stimulus = np.kron(images.added_mass()[own, own] @ speeds, push), np.kron(speeds, push)
        else:
            drag = forms.eccentric_drag(pair.other.radius, self.ball.radius, images.distance)
            (factor,), flags = self.viscous(kind, np.array([drag]))
            # The pressure in the gap is as many times larger than elsewhere as the drag is.
            truth, stimulus, magnified = factor * push, push, max(1, drag / (4 * np.pi))
        balls, flags = [self.ball, pair.other], flags + " --side interior" * nested
        shapes = [shape_of(ball, self.around()) for ball in balls]
        draft = response(shapes, kind, flags, truth, [np.full(self.dimension, ball.radius) for ball in balls[own]], stimulus)
        return replace(draft, change=magnified * pair.rounding(), affordable=pair.affordable(np.log10(magnified)))
