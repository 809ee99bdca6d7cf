#include "solve/incident/source_field.h"

#include "accuracy/far_field.h"
#include "solve/net_flux.h"
#include "support/error.h"
#include "support/threads.h"

namespace zq {

void SourceField::check(const Boundary& boundary, const Regions& regions,
                        const Problem& problem) const {
  const std::vector places = regions.places_of(boundary, sources_.positions);
  Field charges(regions.all.size());
  for (std::size_t k = 0; k < places.size(); ++k) {
    const std::optional<std::size_t> region = places[k].region;
    if (!region || places[k].on_a_body || regions.all[*region].part != 0) {
      throw InputError(
          "incident source {} must lie {} all bodies, and not on one", k + 1,
          problem.side == Side::exterior ? "outside" : "inside a wall, outside the rest of");
    }
    charges[*region] += sources_.strengths[k];
  }
  const bool insulated = problem.pde == Pde::laplace && problem.side == Side::interior &&
                         !problem.mixed() && problem.condition == Condition::neumann;
  if (insulated && largest_size(charges) > kNotableFlux * largest_size(sources_.strengths))
    throw InputError(
        "no flux leaves this interior, so the incident sources in it must add up to 0");
}

// Of the currents p at the sources: E = (i / k) (k^2 + grad div) G p, or H = curl G p.
Field SourceField::of_dipoles(Complex k, const Vectors& targets, bool magnetic) const {
  const Complex ik = Complex(0, 1) * k;
  Field field(3 * targets.size());
  parallel_pieces(targets.size(), kTargetsAPiece, [&](Range piece) {
    for (Index n = 0; n < piece.size() * sources_.positions.size(); ++n) {
      const auto [place, source] = std::div(n, sources_.positions.size());
      const Vec3 d = targets[piece.first + place] - sources_.positions[source];
      const double r = length(d);
      if (r == 0) continue;
      const Vec3 e = (1 / r) * d;
      const Complex* const p = &sources_.strengths[3 * source];
      const Complex green = std::exp(ik * r) / (4 * kPi * r);
      const Complex near = (1.0 - ik * r) / (ik * r * r);
      const Complex along = e[0] * p[0] + e[1] * p[1] + e[2] * p[2];
      const Components around = cross(e, Components{p[0], p[1], p[2]});
      for (int c = 0; c < 3; ++c) {
        field[3 * (piece.first + place) + c] +=
            green * (magnetic ? (ik - 1 / r) * around[c]
                              : ik * (p[c] - e[c] * along) + near * (p[c] - 3 * e[c] * along));
      }
    }
  });
  return field;
}

Columns SourceField::at(const Kernel& single, const Cloud& targets, Range, bool magnetic) const {
  if (single.signature.pde == Pde::maxwell)
    return of_dipoles(single.wavenumber, targets.points, magnetic);
  return source_field(targets.normals.empty() ? single : normal_derivative(single), sources_,
                      targets);
}

// Far away, a dipole's E is i k times the part of its single layer that lies across the direction.
Columns SourceField::far(const Kernel& single, const Vectors& toward,
                         std::span<const double> imaginary, bool magnetic) const {
  Columns values =
      far_sums({{single}, {sources_.strengths}}, {sources_.positions, {}}, toward, imaginary);
  for (Index k = 0; single.signature.pde == Pde::maxwell && k < toward.size(); ++k) {
    Complex* const own = values.row(3 * k);
    Components direction = as_complex(toward[k]);
    if (!imaginary.empty()) direction[2].imag(imaginary[k]);
    const Components field = cross(direction, Components{own[0], own[1], own[2]});
    const Components turned = magnetic ? field : cross(field, direction);
    for (int c = 0; c < 3; ++c) own[c] = Complex(0, 1) * single.wavenumber * turned[c];
  }
  return values;
}

}  // namespace zq
