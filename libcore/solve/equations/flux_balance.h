#pragma once

#include "solve/equations/symbols.h"

namespace zq {

/// Completes an interior Neumann problem with waves at a low frequency, given the solution's values
/// on the boundary. The unknown stays the same.
///
/// The constants have an eigenvalue of about k^2, which the rule's error would swamp. But for any
/// solution v, Green's identity says that the integrals of u dv/dn and of v f are equal. For the v
/// that is radial and about 1, dv/dn / k^2 is known to all its digits. Adding that identity to the
/// equation lifts the eigenvalue to about 1.
System with_flux_balance(System system, const Symbols& s, const Operator& values);

}  // namespace zq
