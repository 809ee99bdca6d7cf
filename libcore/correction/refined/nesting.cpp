#include "correction/refined/nesting.h"

#include <deque>
#include <tuple>

#include "correction/refined/locate.h"
#include "geometry/sphere.h"
#include "support/error.h"

namespace zq {
namespace {

/// Whether some point of a body near a node is not on this side of another. Bodies may cross
/// between their nodes, so it walks downhill in the distance, with ever shorter steps.
bool reaches(const Chart& chart, Index node, const SideFinder& other, int side, TileCache& cache) {
  const Grid& grid = chart.body().grid();
  const Index j = node / grid.nu;
  Place place{static_cast<double>(node % grid.nu),
              grid.sphere ? ring_place(grid, j) : static_cast<double>(j)};
  double least = std::numeric_limits<double>::infinity();
  double stride = 0.5;
  for (int tries = 0; tries < 40; ++tries) {
    const Place from = place;
    for (int move = 0; move < 2 * grid.axes(); ++move) {
      Place next = from;
      // Near a pole, a step along u goes almost nowhere.
      next[move / 2] += (move % 2 == 0 ? stride : -stride) * chart.body().step_length(node) /
                        length(chart.body().step(move / 2, node));
      const Location found = other.find(chart.points().vector_at(next)[0], cache);
      if (found.side != side) return true;
      if (found.distance < least) std::tie(least, place) = std::pair(found.distance, next);
    }
    if (place == from) stride /= 2;
    if (least > 4 * stride * chart.body().step_length(node) || stride < 1e-4) break;
  }
  return false;
}

/// The side of another body that all of this one lies on, or 0.
int side_of(const Chart& chart, const SideFinder& other) {
  constexpr Index kStarts = 4;
  const Body& body = chart.body();
  std::vector<std::pair<double, Index>> distances;
  TileCache cache;
  int side = 0;
  for (Index node = 0; node < body.nodes(); ++node) {
    if (cache.size() > 1000) cache.clear();
    const Location found = other.find(body.points()[node], cache);
    if (found.side == 0 || found.side == -side) return 0;
    side = found.side;
    if (found.distance < body.step_length(node)) distances.emplace_back(found.distance, node);
  }
  std::ranges::sort(distances);
  distances.resize(std::min(std::ssize(distances), kStarts));
  const auto crosses = [&](const auto& start) {
    return reaches(chart, start.second, other, side, cache);
  };
  return std::ranges::any_of(distances, crosses) ? 0 : side;
}

}  // namespace

std::vector<std::vector<std::size_t>> holders_of(const Boundary& boundary) {
  const std::vector<Body>& bodies = boundary.bodies();
  std::vector<std::vector<std::size_t>> holders(bodies.size());
  if (bodies.size() == 1) return holders;
  const std::deque<SideFinder> finders(bodies.begin(), bodies.end());
  for (std::size_t a = 0; a < bodies.size(); ++a) {
    const Ball own = finders[a].chart().ball();
    for (std::size_t b = 0; b < bodies.size(); ++b) {
      const Ball other = finders[b].chart().ball();
      const double gap = length(own.centre - other.centre) - own.radius - other.radius;
      if (a == b || gap > bodies[a].longest_step() + bodies[b].longest_step()) continue;
      const int side = side_of(finders[a].chart(), finders[b]);
      if (side == 0) {
        throw InputError(
            "body {} and body {} cross or touch each other, counting from 0; move them apart, or "
            "one wholly into the other",
            std::min(a, b), std::max(a, b));
      }
      if (side < 0) holders[a].push_back(b);
    }
  }
  return holders;
}

}  // namespace zq
