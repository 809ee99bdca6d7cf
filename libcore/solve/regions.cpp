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

Regions::Regions(const Boundary& boundary, const Problem& problem) {
  require_closed(boundary);
  const Side side = problem.side;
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
    if (side == Side::interior || all.empty()) all.push_back({problem.parameters});
    region_of[body] = all.size() - 1;
    all.back().bodies.push_back(body);
  }
  for (std::size_t body = 0; body < holders.size(); ++body) {
    if (!holders[body].empty()) all[region_of[holders[body][0]]].bodies.push_back(body);
  }
}

std::vector<BodyList> Regions::groups() const {
  std::vector<BodyList> groups;
  groups.reserve(all.size());
  for (const Region& region : all) groups.push_back(region.bodies);
  return groups;
}

Regions Regions::of_body(std::size_t body) const {
  Regions alone;
  for (const Region& region : all) {
    if (contains(region.bodies, body)) alone.all.push_back({region.medium, {0}});
  }
  alone.sides = {sides[body]};
  return alone;
}

std::vector<BodyList> Regions::each_with(int side) const {
  std::vector<BodyList> groups;
  for (std::size_t body = 0; body < sides.size(); ++body) {
    if (sides[body] == side) groups.push_back({body});
  }
  return groups;
}

}  // namespace zq
