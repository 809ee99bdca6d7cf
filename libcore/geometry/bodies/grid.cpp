#include "geometry/bodies/grid.h"

#include "rules/gauss.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {

double Grid::row_place(Index j) const {
  return sphere ? gauss_nodes(nv)[j].angle * static_cast<double>(nv) / kPi : static_cast<double>(j);
}

std::array<Index, 4> Grid::neighbours(Index node) const {
  const Index j = node / nu;
  const Index i = node - j * nu;
  const auto next = [&](int axis, Index k) {
    return wraps(axis) ? wrap(k, count(axis)) : std::clamp<Index>(k, 0, count(axis) - 1);
  };
  return {next(0, i - 1) + nu * j, next(0, i + 1) + nu * j, i + nu * next(1, j - 1),
          i + nu * next(1, j + 1)};
}

Grid Grid::resized(Size size) const {
  Grid other = *this;
  other.nu = size.nu;
  other.nv = dimension == 2 ? 1 : size.nv;
  other.check();
  for (int axis = 0; axis < axes(); ++axis) {
    other.spacing[axis] =
        spacing[axis] * static_cast<double>(steps(axis)) / static_cast<double>(other.steps(axis));
  }
  return other;
}

Grid Grid::refined(Index factor) const {
  const Index ends = periodic ? 0 : 1;
  return resized({steps(0) * factor + ends, steps(1) * factor + ends});
}

std::string Grid::describe(Index node) const {
  if (nv == 1) return fmt::format("node {}", node);
  return fmt::format("node {} (i={}, j={})", node, node % nu, node / nu);
}

void Grid::check() const {
  if (nu < 3 || nu < periods || (dimension == 3 && nv < 3 && !graded)) {
    throw InputError("size {} is too small; it needs at least 3 nodes in each direction",
                     size().text());
  }
  if (nu > limits::kNodes / nv) {
    throw InputError("size {} is above the limit of {} nodes", size().text(), limits::kNodes);
  }
}

}  // namespace zq
