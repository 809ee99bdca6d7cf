#include "files/fields/grid_readings.h"

#include <algorithm>
#include <tuple>

namespace zq {

GridReadings::GridReadings(const Array& array, Size size)
    : array_(array), sizes_{size.nu, std::max<Index>(size.nv, 1), 0} {
  const Index nodes = sizes_[0] * sizes_[1];
  sizes_[2] = std::ssize(array.values) / nodes;
  const std::vector<Index> shape =
      array.shape.empty() ? std::vector{array.rows, array.columns} : array.shape;
  // A list of nodes has u running fastest, and a grid has u as its first index.
  std::array<Order, 6> orders{{{1, 0, 2}, {2, 1, 0}, {0, 1, 2}, {2, 0, 1}, {0, 2, 1}, {1, 2, 0}}};
  suggested_ = orders[0];
  const bool list = std::ranges::any_of(shape, [&](Index count) { return count % nodes == 0; });
  if (!list) std::rotate(orders.begin(), orders.begin() + 2, orders.begin() + 4);
  const auto* const fitting =
      std::ranges::find_if(orders, [&](Order order) { return fits(order, shape); });
  fits_ = fitting != orders.end();
  square_ = fits_ && !list && sizes_[0] == sizes_[1];
  if (fits_) suggested_ = *fitting;
  best_ = suggested_;
  double least = roughness(suggested_) / 4;
  for (const Order order : orders) {
    const double own = strides(order) == strides(suggested_) ? least : roughness(order);
    if (own < 0.999 * least) std::tie(least, best_) = std::pair(own, order);
  }
}

bool GridReadings::fits(Order order, const std::vector<Index>& shape) const {
  std::size_t next = 0;
  for (const Index count : shape) {
    Index joined = 1;
    while (joined < count && next < order.size()) joined *= sizes_[order[next++]];
    if (joined != count) return false;
  }
  return true;
}

std::array<Index, 3> GridReadings::strides(Order order) const {
  std::array<Index, 3> found{};
  Index stride = 1;
  for (int k = 2; k >= 0; stride *= sizes_[order[k--]])
    found[order[k]] = sizes_[order[k]] > 1 ? stride : 0;
  return found;
}

// The sum of the fourth differences along u and along v.
double GridReadings::roughness(Order order) const {
  const std::array steps = strides(order);
  double sum = 0;
  for (Index j = 0; j < sizes_[1]; ++j) {
    for (Index k = 0; k < sizes_[0] * sizes_[2]; ++k) {
      const std::array place{k % sizes_[0], j};
      const Complex* const value =
          &array_.values[place[0] * steps[0] + j * steps[1] + k / sizes_[0] * steps[2]];
      for (int axis = 0; axis < 2; ++axis) {
        if (place[axis] + 4 >= sizes_[axis]) continue;
        const Index step = steps[axis];
        const Complex bend = value[0] + value[4 * step] - 4.0 * (value[step] + value[3 * step]) +
                             6.0 * value[2 * step];
        sum += std::abs(bend.real()) + std::abs(bend.imag());
      }
    }
  }
  return sum;
}

std::string GridReadings::smoother() const {
  if (best_ == suggested_) return "";
  const std::array steps = strides(best_);
  return steps[2] > 1                          ? "one component after the other"
         : steps[1] > 0 && steps[1] < steps[0] ? "with v running fastest"
                                               : "node by node, with u running fastest";
}

Array GridReadings::reading(Order order) const {
  const std::array steps = strides(order);
  Array found{sizes_[0] * sizes_[1], sizes_[2], array_.complex, Field(array_.values.size())};
  for (Index node = 0; node < found.rows; ++node) {
    for (Index c = 0; c < found.columns; ++c)
      found.at(node, c) =
          array_.values[node % sizes_[0] * steps[0] + node / sizes_[0] * steps[1] + c * steps[2]];
  }
  return found;
}

}  // namespace zq
