#pragma once

#include "correction/settings.h"
#include "geometry/body.h"
#include "rules/stencil.h"

namespace zq {

/// The least number of nodes in each direction that holds the stencils.
Index least_size(const std::vector<Stencil>& stencils, int dimension);

/// The compact scheme's round-off on cells of this slenderness, for stencils of this least size.
double compact_round_off(Index size, double slenderness);

/// Refuses a grid that would give no digits at all. Returns its nodes a wavelength.
double check_wavelength(const Body& body, Complex wavenumber);

/// Refuses a grid too small for the stencils. Tells the observer of too few nodes a wavelength, and
/// of cells so slender that round-off takes many digits. The settings must be resolved.
void check_grid(const Body& body, const std::vector<Stencil>& stencils, Complex wavenumber,
                const CorrectionSettings& settings);

}  // namespace zq
