"""Plane waves and uniform fields on penetrable, coated and impedance balls: fields and cross sections."""

from dataclasses import replace

import numpy as np
import resonances
from closed_forms import Array, Ball, lengths
from layered import Layered, Shell
from mie import Mie

from .common import TARGETS, Dice, Draft, IllPosed, listed, rounding_of, shape_of, spelled

HIGHEST_Q = 1e9
# Below this k times the radius, the manual promises 8 digits of a far field.
SMALL = 0.03
# The relative step of the differences that find the conditioning. It lies well within any resonance.
STEP = 0.01 / HIGHEST_Q


class Sound(Dice):
    """Concentric shells in a scalar wave. The series take the wave along the last row of `axes`."""

    pde = "helmholtz"

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.ball, self.axes = self.placed(1e3), self.frame()
        self.affordable = 10 if dimension == 2 else 5
        self.largest_size = 12.0 if dimension == 2 else 2.5

    def series(self, k: float, shells: list[Shell]) -> Layered | Mie:
        return Layered(self.dimension, k, shells)

    def material(self, radius: float) -> Shell:
        index, contrast = self.spread(0.5, 3.5), self.pick([1, self.spread(0.1, 10), self.spread(0.01, 100)])
        if abs(index - 1) < 0.05:
            raise IllPosed
        lossy, weak = index + 1j * self.spread(1e-3, 2), index + 1j * self.spread(1e-12, 1e-3)
        metal = complex(self.spread(0.05, 0.5), self.between(2, 5))
        choices = [(index, contrast)] * 2 + [(lossy, contrast), (weak, contrast), (metal, self.pick([1, metal**-2]))]
        return Shell(radius, "transmission", *self.pick(choices))

    def impenetrable(self, radius: float) -> Shell:
        impedance = self.spread(0.03, 30) * np.exp(1j * self.pick([0, self.between(-1.3, 1.3)]))
        absorbing = Shell(radius, "impedance", impedance=complex(impedance))
        return self.pick([absorbing, absorbing, Shell(radius, "dirichlet"), Shell(radius, "neumann")])

    def shells(self) -> list[Shell]:
        radius = self.ball.radius
        if self.chance(0.2):
            return [self.impenetrable(radius)]
        if self.chance(0.7 if self.dimension == 2 else 0.85):
            return [self.material(radius)]
        core = radius * self.between(0.3, 0.9 if self.dimension == 2 else 0.6)
        return [self.material(radius), self.pick([self.material, self.impenetrable])(core)]

    def body(self) -> Layered | Mie:
        shells, size = self.shells(), self.pick([self.spread(1e-3, 0.3), self.between(0.3, self.largest_size)])
        if size * max(abs(shell.index) for shell in shells) > 2 * self.largest_size:
            raise IllPosed
        return self.series(size / self.ball.radius, shells)

    def resonant_body(self) -> Layered | Mie:
        """A ball whose wavenumber lies up to 3000 half widths from a whispering-gallery mode."""
        flat = self.dimension == 2
        index = self.between(1.5, 4) if flat else self.between(3, 7)
        degree = self.pick(range(4, 21) if flat else range(2, 5))
        contrast, modes = self.trapped(index, degree)
        modes = [mode for mode in modes[: 2 if flat else 1] if 100 < mode.real / -mode.imag < HIGHEST_Q]
        if not modes:
            raise IllPosed
        mode = self.pick(modes)
        detuning = self.sign() * self.pick([0, self.spread(0.1, 10), self.spread(10, 3000)]) * mode.imag
        if abs(detuning) > 0.02 * mode.real:
            raise IllPosed
        loss = self.pick([0, 0, self.spread(0.1, 10)]) * index * -mode.imag / mode.real
        self.affordable = 8 if flat else 3
        shell = Shell(self.ball.radius, index=complex(index, loss), contrast=contrast)
        return self.series((mode.real + detuning) / self.ball.radius, [shell])

    def trapped(self, index: float, degree: int) -> tuple[float, list[complex]]:
        """A contrast, and the modes that it has."""
        contrast = self.pick([1, 1, index**-2, self.spread(0.3, 3)])
        return contrast, resonances.whispering_gallery(self.dimension, degree, index, contrast)

    def conditioning(self, body: Layered | Mie) -> float:
        """How many times a relative change of the materials is magnified in any mode, excited or not."""
        moved = [replace(s, index=s.index * (1 + STEP), contrast=s.contrast * (1 + STEP / 3)) for s in body.shells]
        changes = self.series(body.k, moved).innermost() / body.innermost() - 1
        return float(1 + np.abs(changes).max() / STEP + body.k * self.ball.radius)

    def wave(self) -> str:
        return f"--plane-wave={listed(self.axes[-1])}"

    def draft(self, body: Layered | Mie, tool: str, truth: Array, conditioning: float, cancelled: float) -> Draft:
        """`cancelled` is how many times the result is smaller than what it is computed from."""
        tool += f" --bc {','.join(shell.bc for shell in body.shells)}"
        owners = {"contrast": "transmission", "impedance": "impedance", **({"index": "transmission"} if body.k else {})}
        for name, bc in owners.items():
            if any(shell.bc == bc for shell in body.shells):
                tool += f" --{name}={','.join(spelled(getattr(shell, name)) for shell in body.shells)}"
        around, balls = self.around(), [Ball(self.ball.centre, shell.radius) for shell in body.shells]
        change = rounding_of(balls[-1]) * conditioning * max(cancelled, 1)
        limit = 12 - np.log10(conditioning)
        return Draft([shape_of(ball, around) for ball in balls], tool, truth, change, {}, limit, self.affordable)

    def targets(self, body: Layered | Mie) -> Array:
        """Points about the origin: on the shells, beside them and well away, or else all far outside."""
        if self.chance(0.2):
            radii = self.ball.radius * self.spread(1.5, 1e3) * self.random.uniform(1, 1.5, TARGETS)
        else:
            least = max(1e-7, 1e5 * rounding_of(self.ball))
            heights = [self.pick([0, self.spread(least, 0.1), *self.random.uniform(0.05, 0.5, 2)]) for _ in range(TARGETS)]
            radii = np.array([self.pick(body.shells).radius * (1 + self.sign() * height) for height in heights])
        if body.shells[-1].bc != "transmission":
            radii = radii[radii >= body.shells[-1].radius]
        if not len(radii):
            raise IllPosed
        return np.asarray(radii[:, None] * self.directions()[: len(radii)])

    def near_field(self, body: Layered | Mie, points: Array) -> tuple[str, Array]:
        """Some flags, and the result that they ask for."""
        if self.chance(0.7):
            return "", body.values(points)
        outside = lengths(points) >= self.ball.radius * (1 - 1e-13)
        return " --total", body.values(points) + outside * np.exp(1j * body.k * points[:, -1])

    def field_of(self, body: Layered | Mie) -> Draft:
        k, centre, power = body.k, self.ball.centre, (self.dimension - 1) / 2
        if self.chance(0.3):
            points = self.directions()
            places, flags = points @ self.axes, " --far-field"
            truth = (body.far(points).T * np.exp(-1j * k * places @ centre)).T
            incident, reach = self.ball.radius**power, 0.0
        else:
            points = self.targets(body)
            flags, truth = self.near_field(body, points)
            places, flags = centre + points @ self.axes, f"{flags} --targets"
            incident, reach = min(1, self.ball.radius / lengths(points).min()) ** power, lengths(points).max()
        truth = (truth @ self.axes if truth.ndim == 2 else truth) * np.exp(1j * k * self.axes[-1] @ centre)
        tool = f"solve-bvp g.json --pde {self.pde} --wavenumber {k!r} {self.wave()}{flags} places.npy"
        draft = self.draft(body, tool, truth, self.conditioning(body) + k * reach, incident / np.abs(truth).max())
        limit = min(draft.limit, 8) if k * self.ball.radius < SMALL else draft.limit
        return replace(draft, files={"places.npy": places}, limit=limit)

    def sections_of(self, body: Layered | Mie) -> Draft:
        """On circles, at times a short spectrum, or the mean over all directions."""
        flat, size = self.dimension == 2, body.k * self.ball.radius
        step = self.spread(1e-3, 0.1)
        factors = [1 - step, 1, 1 + step] if flat and self.chance(0.15) else [1]
        bodies = [self.series(body.k * factor, body.shells) for factor in factors]
        truth = np.array([each.sections() for each in bodies])
        if not (truth[:, 0] > 0).all():
            raise IllPosed
        # The optical theorem takes the extinction from one part of the forward far field.
        lost = 1.0
        if any(shell.absorbs for shell in body.shells):
            lost = max(w @ np.abs(b) / row[0] for (b, w), row in zip((each.outgoing() for each in bodies), truth))
        weakness = np.sqrt(self.ball.radius ** (self.dimension - 1) / truth[:, 1].min())
        wave = "--average" if flat and size < 5 and self.chance(0.1) else self.wave()
        tool = f"cross-sections g.json --pde {self.pde} --wavenumber {listed(each.k for each in bodies)} {wave}"
        draft = self.draft(body, tool, truth, max(map(self.conditioning, bodies)), lost * max(weakness, 1))
        limit = min(draft.limit - 1, 8 if size < SMALL else 12) - np.log10(lost)
        affordable = self.affordable if flat else min(self.affordable, 8 - np.log10(lost))
        return replace(draft, limit=limit, affordable=affordable, scales=truth[:, :1])

    def field(self) -> Draft:
        return self.field_of(self.body())

    def sections(self) -> Draft:
        return self.sections_of(self.body())

    def resonance(self) -> Draft:
        return self.pick([self.field_of, self.sections_of])(self.resonant_body())


class Light(Sound):
    """Concentric spheres in a wave whose E lies along the first row of `axes`."""

    pde = "maxwell"

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.affordable, self.largest_size = 4, 1.5

    def series(self, k: float, shells: list[Shell]) -> Layered | Mie:
        return Mie(k, shells)

    def material(self, radius: float) -> Shell:
        return replace(super().material(radius), contrast=self.pick([1, 1, 1, self.spread(0.5, 2)]))

    def impenetrable(self, radius: float) -> Shell:
        return Shell(radius, "conductor")

    def trapped(self, index: float, degree: int) -> tuple[float, list[complex]]:
        electric = self.chance(0.3)
        return 1, resonances.whispering_gallery(3, degree, index, index**-2 if electric else 1, electric)

    def wave(self) -> str:
        return f"{super().wave()} --polarization={listed(self.axes[0])}"

    def near_field(self, body: Layered | Mie, points: Array) -> tuple[str, Array]:
        magnetic = self.chance(0.3)
        return " --magnetic" * magnetic, Mie(body.k, body.shells).values(points, magnetic)


class Static(Sound):
    """Concentric shells about the origin, in a uniform field."""

    def __init__(self, random: np.random.Generator, dimension: int) -> None:
        super().__init__(random, dimension)
        self.ball = Ball(np.zeros(dimension), self.ball.radius)

    def material(self, radius: float) -> Shell:
        metal = complex(-self.between(3, 20), self.spread(0.3, 3))
        return Shell(radius, contrast=self.pick([self.spread(1.2, 1e3), self.spread(1e-3, 0.8), metal]))

    def impenetrable(self, radius: float) -> Shell:
        return self.pick([Shell(radius, "impedance", impedance=-self.spread(0.1, 10) / radius), Shell(radius, "dirichlet")])

    def field(self) -> Draft:
        body = Layered(self.dimension, 0, self.shells())
        points = self.targets(body)
        truth, radius = body.values(points), self.ball.radius
        applied = radius * min(1, radius / lengths(points).min()) ** (self.dimension - 1)
        contrast = max(max(abs(shell.contrast), 1 / abs(shell.contrast)) for shell in body.shells)
        tool = f"solve-bvp g.json --pde laplace --uniform-field={listed(self.axes[-1])} --targets places.npy"
        draft = self.draft(body, tool, truth, self.conditioning(body) * contrast, applied / np.abs(truth).max())
        return replace(draft, files={"places.npy": points @ self.axes})
