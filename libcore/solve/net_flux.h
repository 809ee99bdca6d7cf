#pragma once

#include "geometry/bodies/boundary.h"

// Data that must have no net outflow.
namespace zq {

/// A defect above these shares of the total is refused, or is worth a warning.
inline constexpr double kRefusedFlux = 1e-3;
inline constexpr double kNotableFlux = 1e-8;

/// Refuses a defect with the message and a remedy, or warns of it with what follows.
void tell_defect(double defect, double total, const std::string& message, const std::string& remedy,
                 const std::string& consequence);

/// The integral of a flux, or of a velocity's normal part, and that of its size.
std::pair<Complex, double> outflow(const Body& body, const Field& values);

/// A grid that only resolves its shape may miss a formula's net flux.
Boundary twice_as_fine(const Boundary& boundary);

}  // namespace zq
