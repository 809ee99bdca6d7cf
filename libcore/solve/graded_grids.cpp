#include "solve/graded_grids.h"

#include <cmath>
#include <numeric>

#include "geometry/corners/graded_grid.h"
#include "operators/body_data.h"
#include "solve/working_grids.h"
#include "support/fields.h"

namespace zq {
namespace {

/// For each digit, an edge needs about so many nodes for its ends, and so many more for each
/// wavelength. From the square and the L of share/doc/corners.md.
constexpr double kEndNodesADigit = 16;
constexpr double kWaveNodesADigit = 2;
/// From one grid to the next. The coarser grid for a check has as many fewer nodes.
constexpr double kGradedGrowth = 1.35;
/// It also ends this much farther from the corners. That error grows at least like the root of the
/// distance, and so by a factor of 3.
constexpr double kCheckClearance = 9;

template <class Counts>
Counts scaled_counts(Counts counts, double factor) {
  for (std::vector<Index>& body : counts) {
    for (Index& count : body)
      count =
          std::max<Index>(std::lround(factor * static_cast<double>(count)), Grading::kLeastNodes);
  }
  return counts;
}

template <class Counts>
double total_of(const Counts& counts) {
  double sum = 0;
  for (const std::vector<Index>& body : counts) sum += std::reduce(body.begin(), body.end(), 0.0);
  return sum;
}

}  // namespace

GradedGrids::GradedGrids(Boundary own, Complex wavenumber, int digits, Index node_limit)
    : own_(std::move(own)), node_limit_(node_limit) {
  Counts wanted;
  for (const Body& body : own_.bodies()) {
    counts_.push_back(counts_of(body));
    std::vector<Index>& counts = wanted.emplace_back(counts_.back());
    const Corners* const corners = body.corners();
    for (std::size_t k = 0; k < counts.size(); ++k) {
      const double way = corners ? corners->outline.edges[k].rough_length()
                                 : body.longest_step() * static_cast<double>(body.nodes());
      const double needed = digits * ((corners ? kEndNodesADigit : 0) +
                                      kWaveNodesADigit * std::abs(wavenumber) * way / (2 * kPi));
      counts[k] = std::max<Index>(counts[k], std::lround(std::min(needed, 1e9)));
    }
  }
  const auto limit = static_cast<double>(node_limit_);
  if (limit > total_of(counts_))
    counts_ = scaled_counts(wanted, std::min(limit / total_of(wanted), 1.0));
}

Boundary GradedGrids::with(const Counts& counts, double clearance) const {
  std::vector<Body> bodies;
  for (const Body& body : own_.bodies()) {
    const std::vector<Index>& own = counts[bodies.size()];
    if (own == counts_of(body) && clearance == 1) {
      bodies.push_back(body);
    } else if (const Corners* const corners = body.corners()) {
      bodies.emplace_back(graded_samples(corners->outline, own, clearance));
    } else {
      bodies.push_back(body.resampled(body.grid().resized({own[0], 0})));
    }
  }
  return Boundary(std::move(bodies));
}

Boundary GradedGrids::working() const { return with(counts_, 1); }

Boundary GradedGrids::coarser() const {
  return with(scaled_counts(counts_, 1 / kGradedGrowth), kCheckClearance);
}

bool GradedGrids::refine() {
  Counts finer = scaled_counts(counts_, kGradedGrowth);
  if (total_of(finer) > static_cast<double>(node_limit_)) return false;
  counts_ = std::move(finer);
  return true;
}

Columns on_other_grids(const Columns& field, const Boundary& from, const Boundary& to) {
  Columns result(field.count, {});
  for (std::size_t b = 0; b < from.bodies().size(); ++b) {
    const Body& old = from.bodies()[b];
    const Body& fresh = to.bodies()[b];
    const Field part = part_of(field.values, from, b);
    append(result.values, !old.corners() ? BodyData(old, part, false, kPlainEnough).on(fresh)
                          : old.corners() == fresh.corners()
                              ? part
                              : regraded(part, *old.corners(), *fresh.corners()));
  }
  return result;
}

}  // namespace zq
