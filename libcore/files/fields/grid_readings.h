#pragma once

#include "formats/arrays/array.h"
#include "support/size.h"

namespace zq {

/// Finds the order in which an array holds a grid's values: by its dimensions, and else by
/// smoothness.
class GridReadings {
 public:
  /// The array must have a whole number of values for each node. It refers to the array.
  GridReadings(const Array& array, Size size);

  /// Whether its dimensions are those of the grid and the components, in some order or joined.
  [[nodiscard]] bool fits() const { return fits_; }
  /// Whether they would fit u and v both ways.
  [[nodiscard]] bool square() const { return square_; }
  /// The order of a reading that is far smoother than the one that the dimensions suggest, in
  /// words; or empty.
  [[nodiscard]] std::string smoother() const;
  /// The smoothest reading, with a row for each node.
  [[nodiscard]] Array by_node() const { return reading(best_); }

 private:
  /// Of u, v and the components, from the slowest to the fastest.
  using Order = std::array<int, 3>;

  [[nodiscard]] bool fits(Order order, const std::vector<Index>& shape) const;
  [[nodiscard]] std::array<Index, 3> strides(Order order) const;
  [[nodiscard]] double roughness(Order order) const;
  [[nodiscard]] Array reading(Order order) const;

  const Array& array_;
  std::array<Index, 3> sizes_;
  bool fits_ = false;
  bool square_ = false;
  Order suggested_{};
  Order best_{};
};

}  // namespace zq
