#include "solve/regions.h"

#include "geometry/nesting.h"
#include "support/error.h"
#include "support/setting.h"

namespace zq {

void require_closed(const Boundary& boundary) {
  if (!boundary.closed()) {
    throw InputError(
        "the geometry is an open patch, which has no inside; this needs a closed boundary");
  }
}

Regions::Regions(const Boundary& boundary, Side side) {
  require_closed(boundary);
  const std::vector<std::vector<std::size_t>> holders = holders_of(boundary);
  std::vector<std::size_t> region_of(holders.size());
  for (std::size_t body = 0; body < holders.size(); ++body) {
    if (holders[body].size() > (side == Side::interior ? 1 : 0)) {
      throw InputError("body {} lies inside body {}, so the {} does not reach it; leave it out{}",
                       body, holders[body].back(),
                       side == Side::interior ? "interior, which ends at the holes," : "exterior",
                       side == Side::exterior ? fmt::format(", or change {}", Setting::side) : "");
    }
    sides.push_back(holders[body].empty() ? sign_of(side) : 1);
    if (!holders[body].empty()) continue;
    if (side == Side::interior || bodies.empty()) bodies.emplace_back();
    region_of[body] = bodies.size() - 1;
    bodies.back().push_back(body);
  }
  for (std::size_t body = 0; body < holders.size(); ++body) {
    if (!holders[body].empty()) bodies[region_of[holders[body][0]]].push_back(body);
  }
}

BodyGroups Regions::each_with(int side) const {
  BodyGroups groups;
  for (std::size_t body = 0; body < sides.size(); ++body) {
    if (sides[body] == side) groups.push_back({body});
  }
  return groups;
}

}  // namespace zq
