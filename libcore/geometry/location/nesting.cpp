#include "geometry/location/nesting.h"

#include "geometry/location/approach.h"
#include "support/error.h"

namespace zq {

std::vector<std::vector<std::size_t>> holders_of(const Boundary& boundary) {
  const std::lock_guard lock(boundary.data_->nesting_mutex);
  std::vector<std::vector<std::size_t>>& known = boundary.data_->holders;
  if (!known.empty()) return known;
  std::vector<std::vector<std::size_t>> holders(boundary.bodies().size());
  const Approaches approaches(boundary, 0);
  for (const Approach& pair : approaches.pairs()) {
    const auto [a, b] = pair.bodies;
    if (pair.sides[0] == 0) {
      throw InputError(
          "body {} and body {} cross or touch each other, counting from 0; move them apart, or "
          "one wholly into the other",
          std::min(a, b), std::max(a, b));
    }
    if (pair.sides[0] < 0) holders[b].push_back(a);
    if (pair.sides[1] < 0) holders[a].push_back(b);
  }
  return known = std::move(holders);
}

}  // namespace zq
