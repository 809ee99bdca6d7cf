#pragma once

#include "correction/settings.h"
#include "geometry/bodies/body.h"
#include "geometry/bodies/boundary.h"
#include "rules/stencil.h"

namespace zq {

/// The least number of nodes in each direction that holds the stencils.
Index least_size(const std::vector<Stencil>& stencils, int dimension);

/// The compact scheme's round-off on cells of this slenderness, for stencils of this least size.
double compact_round_off(Index size, double slenderness);

/// The most radians of the waves, |k| times the step, that the refined rule's windows serve. Of the
/// 2 pi radians a step that a grid integrates, a density with the same waves takes as much again,
/// which leaves the window a third.
inline constexpr double kLongestPhase = 2;

/// Whether waves die within so few wavelengths that the refined rule resolves them about each
/// target, whatever the grid: |Re k| <= 4 Im k. Other waves decay by less than 1/2 over a step
/// that kLongestPhase allows.
bool strongly_damped(Complex wavenumber);

/// Refuses a grid on whose nodes the refined rule would give no digits at all. Returns its nodes a
/// wavelength, or infinity where they do not matter.
double check_wavelength(const Body& body, Complex wavenumber);
/// The same for all smooth bodies. The graded rule has a check of its own.
void check_wavelengths(const Boundary& boundary, Complex wavenumber);

/// Refuses a grid too small for the stencils. Tells the observer of too few nodes a wavelength, and
/// of cells so slender that round-off takes many digits. The choice must be resolved.
void check_grid(const Body& body, const std::vector<Stencil>& stencils, Complex wavenumber,
                const ZetaChoice& choice, const Observer& observer);

}  // namespace zq
