#include "solve/grids/body_grids.h"

#include "operators/body_data.h"

namespace zq {

std::unique_ptr<BodyGrids> BodyGrids::of(const Body& own, const WorkingLayout& layout,
                                         Index order) {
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
