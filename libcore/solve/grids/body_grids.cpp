#include "solve/grids/body_grids.h"

#include <numeric>
#include "correction/graded/panels.h"
#include "operators/body_data.h"

namespace zq {
namespace {

/// A twin's ring is at least this much smaller, and resolves the waves to this share of the digits.
constexpr double kRingGrowth = 1.2;
constexpr double kRingShareOfDigits = 0.6;

}  // namespace

Index rounded_count(double count) { return std::lround(std::min(count, 1e9)); }

Index next_count(Index count, Index unit, double ratio, bool up) {
  const Index units = ceil_div(count, unit);
  const Index next = rounded_count(static_cast<double>(units) * (up ? ratio : 1 / ratio));
  return unit * (up ? std::max(next, units + 1) : std::min(next, units - 1));
}

Index next_ring(Index count, Index order, bool up) {
  return next_count(count, std::lcm<Index>(2, std::max<Index>(order, 1)), kRingGrowth, up);
}

// A vector field on a ring has one mode more than its wave.
Index first_ring(double modes, double phase, double tolerance, Index order) {
  modes = std::max(modes, wave_degree(-kRingShareOfDigits * std::log(tolerance), phase));
  return next_ring(rounded_count(2 * (modes + 1)), order, true);
}

std::unique_ptr<BodyGrids> BodyGrids::of(const Body& own, const WorkingLayout& layout,
                                         Index order) {
  if (own.window()) return plane_grids(own, order);
  return own.patches() ? graded_grids(own, order) : smooth_grids(own, layout, order);
}

Field interpolated(const Field& field, const Body& from, const Body& to) {
  if (from.grid().size() == to.grid().size() && from.patches() == to.patches()) return field;
  return BodyData(from, field, false, kPlainEnough).on(to);
}

double felt_loss(double lost, double distance, double step) {
  return lost * std::max(std::min(lost, 1.0), std::exp(-kPi * distance / step));
}

}  // namespace zq
