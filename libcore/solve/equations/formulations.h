#pragma once

#include "solve/equations/symbols.h"

namespace zq {

/// An integral equation for some problem.
struct Formulation {
  std::string name;
  System (*write)(const Symbols&) = nullptr;

  [[nodiscard]] System system(const Situation& situation) const {
    return write(Symbols(situation));
  }
  /// Whether its unknown may grow nearly like the inverse root of the distance to an edge, and like
  /// the inverse of that to a tip. Its digits then count after multiplying by the whole taper.
  bool steep = false;
};

/// Those that suit a problem. Refuses a problem that has none.
std::vector<Formulation> formulations_for(const Problem& problem, int dimension);

/// What a default formulation is chosen for.
enum class Preference {
  /// The unknown means the same from release to release.
  classical,
  /// The same where a body is a sphere, whose polar cells slow the hypersingular equation tenfold.
  classical_on_spheres,
  /// The fewest nodes and iterations for some digits.
  quickest,
  /// Green's formula, which alone serves waves outside a hard surface with edges.
  direct,
};
/// The classical equations need far more nodes beside corners, so digits there take the quickest.
Preference preference_for(const Problem& problem, const Boundary& boundary, bool digits);

/// The one that the problem names, or else the default. Refuses one that does not suit it.
Formulation chosen_formulation(const Problem& problem, int dimension,
                               Preference preference = Preference::classical);

// Each PDE's own list, from its file.
std::vector<Formulation> laplace_formulations(const Problem& problem, int dimension);
std::vector<Formulation> helmholtz_formulations(const Problem& problem);
std::vector<Formulation> stokes_formulations(const Problem& problem, int dimension);
std::vector<Formulation> mixed_formulations(const Problem& problem);
std::vector<Formulation> maxwell_formulations();
std::vector<Formulation> floating_formulations();

// Bodies in waves share these with the mixed problems.
/// |k| with the sign of Re k, and at least the inverse of the body's diameter.
double wave_coupling(Complex k, const Body& body);
/// From the charges of a hard body to dipoles that make its matrix nearly -1.
Operator outgoing_ratio(const Symbols& s);

// For Dirichlet data, Laplace and Stokes share these.
System static_layers(const Symbols& s);
std::vector<Formulation> static_exterior_formulations(int dimension);

}  // namespace zq
