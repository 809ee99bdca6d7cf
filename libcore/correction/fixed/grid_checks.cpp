#include "correction/fixed/grid_checks.h"

#include "geometry/bodies/measures.h"
#include "support/error.h"

namespace zq {
namespace {

/// The fixed rules warn below this. Their differences diverge at two nodes a wavelength, and at
/// four order 9 still gives four digits.
constexpr double kFewestNodesAWavelength = 3.5;

/// Below this, the growing exponential in cos(k r) could overflow within a stencil: it is e^500
/// over the 32 steps of the widest.
constexpr double kHopelessNodesAWavelength = 0.4;

/// See strongly_damped().
constexpr double kMostRadiansADecay = 4;

/// Round-off beyond this earns a warning, since it would show in the default eight digits.
constexpr double kNotableRoundOff = 1e-8;

/// Refuses too few.
double nodes_a_wavelength(const Body& body, Complex wavenumber) {
  if (wavenumber == 0.0) return std::numeric_limits<double>::infinity();
  const double nodes = 2 * kPi / (std::abs(wavenumber) * body.longest_step());
  if (nodes < kHopelessNodesAWavelength) {
    throw InputError(
        "the grid has only {:.2g} nodes a wavelength, which gives no digits at all; refine it "
        "{:.3g} times or lower {}",
        nodes, std::ceil(kFewestNodesAWavelength / nodes), Setting::wavenumber);
  }
  return nodes;
}

}  // namespace

Index least_size(const std::vector<Stencil>& stencils, int dimension) {
  Index least = 0;
  for (const Stencil& stencil : stencils) {
    if (stencil.empty()) continue;
    least = std::max<Index>(
        least, dimension == 2 ? std::ssize(stencil) : 2 * stencil_reach(stencil).mu + 1);
  }
  return least;
}

// The long steps set the size of the error, and the short ones that of the differences which
// correct it. Differences of degree L then amplify round-off by about (slenderness / 2 pi)^L.
double compact_round_off(Index size, double slenderness) {
  // Stencils of three points take second differences at most, which have no such loss.
  constexpr Index kLeastDegree = 4;
  constexpr double kRoundOff = 1e-16;
  const Index degree = size - 1;
  return degree < kLeastDegree ? 0 : kRoundOff * std::pow(slenderness / (2 * kPi), degree);
}

bool strongly_damped(Complex wavenumber) {
  return wavenumber.imag() > 0 &&
         std::abs(wavenumber.real()) <= kMostRadiansADecay * wavenumber.imag();
}

double check_wavelength(const Body& body, Complex wavenumber) {
  return strongly_damped(wavenumber) || body.has_edges() ? std::numeric_limits<double>::infinity()
                                                         : nodes_a_wavelength(body, wavenumber);
}

void check_wavelengths(const Boundary& boundary, Complex wavenumber) {
  for (const Body& body : boundary.bodies()) {
    if (!body.patches()) check_wavelength(body, wavenumber);
  }
}

void check_grid(const Body& body, const std::vector<Stencil>& stencils, Complex wavenumber,
                const ZetaChoice& choice, const Observer& observer) {
  const Grid& grid = body.grid();
  const Index least = least_size(stencils, grid.dimension);
  if (grid.nu < least || (grid.dimension == 3 && grid.nv < least)) {
    throw InputError(
        "size {} is too small for the stencil of order {}; the least size is {}. Refine the grid "
        "or lower {}",
        grid.size().text(), *choice.order, Size{least, grid.dimension == 2 ? 0 : least}.text(),
        Setting::order);
  }
  const double nodes = nodes_a_wavelength(body, wavenumber);
  if (nodes < kFewestNodesAWavelength)
    observer(FewNodesAWavelength{nodes, kFewestNodesAWavelength});
  if (choice.scheme != Scheme::compact || compact_round_off(least, 1) == 0) return;
  const double slenderness = largest_slenderness(body);
  const double round_off = compact_round_off(least, slenderness);
  if (round_off >= kNotableRoundOff) observer(SlenderCells{slenderness, *choice.order, round_off});
}

}  // namespace zq
