"""Writes bessel.jsonl, epstein-extreme.jsonl and epstein-thin.jsonl into the current folder."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import mpmath as mp

Record = dict[str, Any]


def pair(value: Any) -> list[float]:
    return [float(mp.re(value)), float(mp.im(value))]


def bessel_records() -> Iterator[Record]:
    """J, and H without its factor e^(iz), along rays of the upper half-plane."""
    for size in (1e-12, 1e-4, 0.3, 1.99, 2.01, 4.1, 9.7, 24.9, 25.1, 130.0, 1e4, 1e7):
        for turn in (0, 0.01, 0.125, 0.25, 0.4, 0.5):
            z = mp.mpc(*pair(size * mp.expjpi(2 * turn)))
            record: Record = {"z": pair(z)}
            for n in (0, 1):
                # K does not cancel where H decays, as J + iY would.
                hankel = 2 / mp.pi * mp.mpc(0, -1) ** (n + 1) * mp.besselk(n, -1j * z)
                record[f"h{n}"] = pair(hankel * mp.exp(-1j * z))
                if z.imag < 500:
                    record[f"j{n}"] = pair(mp.besselj(n, z))
            yield record


def chowla_selberg(s: Any, e: Any, f: Any, g: Any) -> Any:
    """Z(s) by the Chowla-Selberg formula, which shares nothing with the tools' method."""
    t = s / 2
    height = mp.sqrt(e * g - f * f) / e
    total = 2 * mp.zeta(s) + (
        2 * mp.sqrt(mp.pi) * mp.gamma(t - 0.5) * mp.rgamma(t) * mp.zeta(s - 1) * height ** (1 - s)
    )
    # The count must not jump at a round height, where differences are taken.
    for n in range(1, int(41 / height) + 2):
        divisors = mp.fsum(mp.mpf(d) ** (1 - s) for d in range(1, n + 1) if n % d == 0)
        bessel = mp.besselk(t - 0.5, 2 * mp.pi * n * height)
        scale = 8 * mp.pi**t * mp.rgamma(t) * (n / height) ** (t - 0.5)
        total += scale * divisors * mp.cospi(2 * n * f / e) * bessel
    return total * e**-t


def epstein_records() -> Iterator[Record]:
    """Z and its third derivative in G at the corners of the domain."""
    exponents = (99.5, -99.5, -60.25, 2 - 1e-12, -4 + 1e-7)
    waves = (100 + 50j, -100 + 50j, 2 + 1e-3j, 0.5 - 50j, -30 + 7j, 17 - 33j)
    for form in ((1.0, 0.3125, 1.5), (0.25, 0.125, 900.0)):
        e, f, g = (mp.mpf(value) for value in form)
        for s in exponents + waves:
            z = mp.mpmathify(s)
            h = g / 10**10
            weights = {-2: -1, -1: 2, 1: -2, 2: 1}
            third = sum(w * chowla_selberg(z, e, f, g + k * h) for k, w in weights.items()) / (
                2 * h**3
            )
            zeta = chowla_selberg(z, e, f, g)
            yield dict(zip("EFG", form), s=pair(z), zeta=pair(zeta), third=pair(third))


def tenth_derivative(function: Callable[[Any], Any], x: Any) -> Any:
    h = x / 10**14
    terms = ((-1) ** k * mp.binomial(10, k) * function(x + (k - 5) * h) for k in range(11))
    return mp.fsum(terms) / h**10


def thin_records() -> Iterator[Record]:
    """Derivatives of order 10 in E and in G on thin cells, where harmonic sums cancel."""
    cases: list[tuple[tuple[float, float, float], complex]] = []
    cases += [((1.0, 30.0, 1000.0), s) for s in (-1.0, 9.5, 61.0)]
    cases += [((1.0, 3000.0, 9010000.0), s) for s in (-11.0, 3.0, 21.0, -3 + 50j, 21 - 2j)]
    cases += [((0.01, 0.0, 100.0), -99.0), ((1e-4, 30.0, 9010000.0), 15.0)]
    for form, s in cases:
        with mp.workdps(280):
            e, f, g = (mp.mpf(value) for value in form)
            # The formula has removable poles at odd s.
            z = mp.mpmathify(s) + mp.mpf(10) ** -70
            in_e = tenth_derivative(lambda x: chowla_selberg(z, x, f, g), e)
            in_g = tenth_derivative(lambda x: chowla_selberg(z, e, f, x), g)
        yield dict(zip("EFG", form), s=pair(s), in_e=pair(in_e), in_g=pair(in_g))


def main() -> None:
    mp.mp.dps = 50
    tables = {
        "bessel": bessel_records(),
        "epstein-extreme": epstein_records(),
        "epstein-thin": thin_records(),
    }
    for name, records in tables.items():
        with open(f"{name}.jsonl", "w", encoding="utf-8") as file:
            file.writelines(json.dumps(record, separators=(",", ":")) + "\n" for record in records)


if __name__ == "__main__":
    main()
