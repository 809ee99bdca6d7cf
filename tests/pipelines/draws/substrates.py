"""Bodies above a substrate: the fields of sources inside them, and the responses of balls."""

from dataclasses import dataclass, replace

import numpy as np
import substrate_forms as forms
from closed_forms import Array, Ball, lengths
from scipy.spatial.transform import Rotation

from .common import TARGETS, Dice, Draft, equation, listed, placing, rounding_of, shape_of, spelled


@dataclass
class Raised:
    """A body about the centre of a ball. In its radius, it reaches `outer` and holds `inner`."""

    shape: str
    ball: Ball
    inner: float
    outer: float
    affordable: int


class Substrates(Dice):
    def above(self, height: float) -> Ball:
        ball = self.placed(100)
        return Ball(np.append(ball.centre[:-1], height * ball.radius), ball.radius)

    def body(self) -> Raised:
        """Only a gap below a ball, or below an upright cylinder, is narrow on a surface."""
        flat = self.dimension == 2
        kind = self.pick(["ball", "ball", "oval", "box"] + ["upright", "capsule"] * (not flat))
        gap = self.spread(0.01 if flat or kind in ("ball", "upright") else 0.2, 5)
        if kind == "ball":
            ball = self.above(1 + gap)
            return Raised(shape_of(ball, self.around()), ball, 1, 1, 9 if flat else 6)
        half = np.array([self.between(0.6, 1) for _ in range(self.dimension)])
        axis, angle = np.eye(3)[2] if flat else self.direction(), 0 if kind == "upright" else self.between(0, 6)
        down = abs(Rotation.from_rotvec(angle * axis).as_matrix()[self.dimension - 1, : self.dimension])
        sides = " ".join(f"--set {name}={float(size)!r}" for name, size in zip("abc", half * (1 if kind == "oval" else 2)))
        radius, length = float(half[0]), float(half[-1])
        shape, depth, affordable = {
            "oval": (f"{'ellipse' if flat else 'ellipsoid'} {sides}", lengths(half * down), 8 if flat else 4),
            "box": ("polygon --set sides=4" if flat else f"box {sides}", down.max() if flat else half @ down, 6 if flat else 2),
            "upright": (f"cylinder --set radius={radius!r} --set height={2 * length!r}", length, 4),
            "capsule": (f"capsule --set radius={radius!r} --set length={2 * radius + 1!r}", radius + down[-1] / 2, 3),
        }[kind]
        ball, turn = self.above(float(depth) + gap), listed([angle] if flat else [*axis, angle])
        return Raised(f"{shape} --rotate={turn} {placing(ball)}", ball, 0.6, 1.8, affordable)

    def places(self, body: Raised, penetrable: bool) -> Array:
        """Around the body, on the plane and below it. Their height keeps Sommerfeld's integral short."""
        ways = np.array([self.spread(1.05, 3) * self.direction() for _ in range(self.pick([1, TARGETS]))])
        points = body.ball.centre + body.outer * body.ball.radius * ways
        heights = points[:, -1]
        heights *= (heights > 0) | (penetrable & (self.random.random(len(points)) < 0.7))
        return np.asarray(points)

    def hidden_source(self, body: Raised, flags: str, substrate: forms.Substrate, light: bool) -> Draft:
        source = body.ball.centre + self.between(0, 0.3) * body.inner * body.ball.radius * self.direction()
        places = self.places(body, "transmission" in flags)
        truth = (substrate.of_upright_dipole if light else substrate.of_source)(source, places)
        files = {"sources.npy": np.append(source, [0, 0, 1] if light else 1)[None], "places.npy": places}
        # The images cancel the direct field on a plane that fixes it.
        direct = replace(substrate, reflection=0)
        terms = np.abs((direct.of_upright_dipole if light else direct.of_source)(source, places)).max()
        change = max(1e3 * rounding_of(body.ball), 1e-11 * (substrate.reflection is None)) * terms / np.abs(truth).max()
        tool = f"solve-bvp g.json {flags} --sources sources.npy --targets places.npy"
        return Draft([body.shape], tool, truth, max(change, 1e-14), files, affordable=body.affordable - 2 * light)

    def scalar(self) -> Draft:
        body, kind = self.body(), self.pick(["dirichlet", "neumann", "transmission", "transmission"])
        k = self.pick([0, self.spread(0.01, 2), self.between(0.3, 2)]) / body.ball.radius
        flags, contrast = f"{equation(k)} --bc {self.pick(['dirichlet', 'neumann'])} --substrate {kind}", self.spread(0.1, 10)
        substrate = forms.Substrate(k, reflection={"dirichlet": -1, "neumann": 1}.get(kind, (1 - contrast) / (1 + contrast)))
        if kind == "transmission":
            flags += f" --substrate-contrast {contrast!r}"
        if kind == "transmission" and k:
            substrate = forms.Substrate(k, complex(self.between(0.5, 2), self.pick([0, self.spread(0.01, 1)])), contrast)
            flags += f" --substrate-index {spelled(substrate.index)}"
        return self.hidden_source(body, flags, substrate, False)

    def light(self) -> Draft:
        body = self.body()
        k = self.spread(0.1, 1.5) / body.ball.radius
        index = self.pick([0, self.between(1.2, 2), complex(self.between(0.1, 1), self.between(2, 3))])
        below = f"transmission --substrate-index {spelled(index)}" if index else "conductor"
        flags = f"--pde maxwell --wavenumber {k!r} --bc conductor --substrate {below}"
        return self.hidden_source(body, flags, forms.Substrate(k, index, reflection=None if index else 1), True)

    def ball(self) -> Draft:
        gap, contrast = self.spread(0.01, 10), self.spread(0.1, 10)
        ball = self.above(1 + gap)
        shapes, unit = [shape_of(ball, self.around())], ball.radius
        if self.dimension == 2:
            kind, flags, truth = self.pick(
                [
                    ("capacitance", "", np.array([2 * np.pi / np.arccosh(1 + gap)])),
                    ("resistance", "--apply 1,1,0", forms.circle_drags(gap) * [1, 1, 0]),
                ]
            )
            flags += " --substrate dirichlet"
        else:
            kind, flags, truth = self.pick(
                [
                    ("capacitance", "--substrate dirichlet", np.array([unit * forms.sphere_capacitance(gap, -1)])),
                    (
                        "capacitance",
                        f"--substrate transmission --substrate-contrast {contrast!r}",
                        np.array([unit * forms.sphere_capacitance(gap, (1 - contrast) / (1 + contrast))]),
                    ),
                    ("resistance", "--substrate dirichlet --apply 0,0,1,0,0,0", unit * forms.sphere_drag(gap) * np.eye(6)[2]),
                ]
            )
        arms = np.where(np.arange(truth.size) < self.dimension, 1, unit)
        tool = f"response-matrix g.json --kind {kind} {flags}"
        return Draft(shapes, tool, truth, 1e2 * rounding_of(ball) / gap, affordable=7, scales=arms * np.abs(truth).max())

    def any(self) -> Draft:
        return self.pick([self.scalar] * 3 + [self.ball] + [self.light] * (self.dimension == 3))()
