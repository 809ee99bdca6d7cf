#include "correction/numerators.h"

#include "kernels/numerator.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Targets that show how a numerator varies. They are scattered by the golden ratio.
constexpr int kNumeratorTargets = 5;
/// The tail of a numerator's spectrum that is worth a warning, as for a surface's tangents.
constexpr double kRoughNumerator = 1e-3;

}  // namespace

Spectrum numerator_spectrum(const Body& body, const Kernel& kernel) {
  Spectrum all;
  if (!kernel.numerator || !body.grid().has_spectra()) return all;
  for (int k = 0; k < kNumeratorTargets; ++k) {
    const auto target = static_cast<Index>(std::fmod((k + 1) * std::numbers::phi, 1) *
                                           static_cast<double>(body.nodes()));
    Field values(body.nodes());
    // The normal times the area is as smooth as the shape, while neither factor need be.
    for (Index node = 0; node < body.nodes(); ++node) {
      values[node] = kernel.numerator->at(body.points()[target] - body.points()[node],
                                          body.normals()[target], body.normals()[node]) *
                     (kernel.signature.source_normal ? body.areas()[node] : 1);
    }
    all.cover(spectrum_of(values, body.grid()));
  }
  return all;
}

void check_numerator(const Boundary& boundary, const Kernel& kernel, bool fixed_rule) {
  if (!kernel.numerator) return;
  if (boundary.periods() > 1 && !kernel.numerator->turns_freely()) {
    throw InputError(
        "{} changes under a turn about the z axis, so it needs the whole shape, and not one of {} "
        "periods",
        Setting::numerator, boundary.periods());
  }
  for (const Body& body : boundary.bodies()) {
    const double lost = fixed_rule ? numerator_spectrum(body, kernel).lost() : 0;
    if (lost <= kRoughNumerator) continue;
    return warn(
        "the numerator is not resolved at size {}: its spectrum falls only to {:.1e}; use more "
        "nodes",
        body.grid().period_size().text(), lost);
  }
}

void require_numerator(const Kernel& kernel) {
  if (kernel.numerator || kernel.chosen.offset == 0) return;
  throw InputError(
      "{} {} is for a numerator that vanishes at r = 0; give it by {}, or leave the offset out",
      Setting::offset, kernel.chosen.offset, Setting::numerator);
}

}  // namespace zq
