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
};

/// Those that suit a problem, the default first. Refuses a problem that has none.
std::vector<Formulation> formulations_for(const Problem& problem, int dimension, bool has_sphere);

/// The one that the problem names. Refuses one that does not suit it.
Formulation chosen_formulation(const Problem& problem, int dimension, bool has_sphere = false);

// Each PDE's own list, from its file.
std::vector<Formulation> laplace_formulations(const Problem& problem, int dimension);
std::vector<Formulation> helmholtz_formulations(const Problem& problem, bool has_sphere);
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
std::vector<Formulation> static_exterior_formulations(const Problem& problem, int dimension);

}  // namespace zq
