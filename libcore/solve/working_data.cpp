#include "solve/working_data.h"

#include "operators/body_data.h"

namespace zq {
namespace {

/// Each body's data, as they are best interpolated.
std::vector<BodyData> interpolants_of(const Boundary& boundary, Columns data, double tolerance) {
  data.scale(reciprocals(data.largest_sizes()));
  std::vector<BodyData> all;
  for (const Body& body : boundary.bodies())
    all.emplace_back(body, part_of(data.values, boundary, all.size()), false, tolerance);
  return all;
}

}  // namespace

// Data that are smooth only times the area would not survive other poles. A formula's data must be
// resolved to half the digits, which even a distant target needs.
void WorkingData::start_grids(Complex wavenumber, double tolerance) {
  const Boundary& own = grids_.own().boundary;
  const bool may_move =
      grids_.are_own() && own.has_sphere() &&
      (given_.formula || std::ranges::all_of(interpolants_of(own, given_.own.values, tolerance),
                                             &BodyData::as_asked));
  grids_.start(wavenumber, tolerance, may_move);
  for (const double allowed = std::sqrt(tolerance); given_.formula;) {
    const std::vector<Spectrum> found = spectra(allowed);
    const double lost = std::ranges::max(found, {}, &Spectrum::lost).lost();
    if (!(lost > allowed) || !grids_.refine(found, lost / allowed)) break;
  }
}

const BoundaryData& WorkingData::now() {
  if (grids_.are_own()) return given_.own;
  if (atlas_ != grids_.atlas()) {
    atlas_ = grids_.atlas();
    data_ = given_.formula ? given_.formula(atlas_->boundary)
                           : BoundaryData{grids_.from_own(given_.own.values),
                                          given_.own.net_strength, given_.own.means};
  }
  return data_;
}

std::vector<Spectrum> WorkingData::spectra(double tolerance) {
  std::vector<Spectrum> all;
  for (const BodyData& each : interpolants_of(grids_.atlas()->boundary, now().values, tolerance))
    all.push_back(each.spectrum());
  return all;
}

}  // namespace zq
