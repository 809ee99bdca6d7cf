#include "geometry/corners/outline.h"

#include <cmath>
#include <optional>

#include "geometry/interpolation/interpolation.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

/// An edge whose speed falls to this share of its mean has a hidden corner or cusp there.
constexpr double kLeastSpeed = 1e-3;

struct Link {
  Vec3 from;
  Vec3 to;
  int chain = 0;
  Index number = 0;

  [[nodiscard]] double least(int axis) const { return std::min(from[axis], to[axis]); }
  [[nodiscard]] double most(int axis) const { return std::max(from[axis], to[axis]); }
  [[nodiscard]] double beside(const Vec3& point) const { return cross(to - from, point - from)[2]; }
  [[nodiscard]] double distance(const Vec3& point) const {
    const Vec3 along = to - from;
    return length(point - from -
                  std::clamp(dot(point - from, along) / dot(along, along), 0.0, 1.0) * along);
  }
};

void add_links(const Vectors& vertices, int chain, std::vector<Link>& links) {
  for (Index k = 0; k < vertices.size(); ++k)
    links.push_back({vertices[k], vertices[wrap(k + 1, vertices.size())], chain, k});
}

bool links_meet(const Link& a, const Link& b, double slack) {
  if (a.least(1) > b.most(1) + slack || b.least(1) > a.most(1) + slack) return false;
  // A point that lies on the other's line to within the slack is on neither side.
  const auto parts = [&](const Link& line, const Link& other) {
    const double least = slack * length(line.to - line.from);
    const std::array sides{line.beside(other.from), line.beside(other.to)};
    return std::ranges::min(sides) < -least && std::ranges::max(sides) > least;
  };
  return (parts(a, b) && parts(b, a)) || std::min({a.distance(b.from), a.distance(b.to),
                                                   b.distance(a.from), b.distance(a.to)}) <= slack;
}

/// Sweeps along x, over the pairs that count.
template <class Counts>
std::optional<std::array<Link, 2>> first_meeting(std::vector<Link> links, double slack,
                                                 const Counts& counts) {
  std::ranges::sort(links, {}, [](const Link& link) { return link.least(0); });
  for (auto a = links.begin(); a != links.end(); ++a) {
    for (auto b = a + 1; b != links.end() && b->least(0) <= a->most(0) + slack; ++b) {
      if (counts(*a, *b) && links_meet(*a, *b, slack)) return std::array{*a, *b};
    }
  }
  return std::nullopt;
}

void check_speed(const Edge& edge) {
  const double mean = edge.rough_length();
  for (Index k = 0; k <= edge.chords(); ++k) {
    const Fraction at = edge.chord_start(k);
    if (!(length(edge.point(at).rounded()) <= limits::kLargestCoordinate)) {
      throw InputError("the curve goes beyond {:g} from the origin; rescale it",
                       limits::kLargestCoordinate);
    }
    if (!(length(edge.tangent(at)) > kLeastSpeed * mean)) {
      throw InputError("the curve stops at {}, as at a cusp or at a corner that is not marked",
                       point_text(edge.point(at).rounded(), 2));
    }
  }
  const double reach = std::max(length(edge.from), length(edge.to));
  if (mean < std::max(limits::kShortestEdge * reach, limits::kSmallestStep)) {
    throw InputError(
        "the side from {} is only {:.1e} long, which its coordinates cannot resolve; drop one of "
        "its ends, or move the shape near the origin",
        point_text(edge.from, 2), mean);
  }
}

}  // namespace

double Outline::opening(std::size_t edge) const {
  const Vec3 ahead = edges[edge].tangent({0, 1});
  const Vec3 back = -1 * edges[(edge + edges.size() - 1) % edges.size()].tangent({1, 0});
  return angle_between(ahead, back);
}

Vectors Outline::vertices() const {
  Vectors all;
  for (const Edge& edge : edges) {
    for (Index k = 0, count = edge.chords(); k < count; ++k)
      all.push_back(edge.point(edge.chord_start(k)).rounded());
  }
  return all;
}

void Outline::check() const {
  if (std::ssize(edges) > limits::kEdges)
    throw InputError("{} corners are above the limit of {}", edges.size(), limits::kEdges);
  for (const Edge& edge : edges) check_speed(edge);
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (opening(k) * 180 / kPi >= limits::kSharpestCorner) continue;
    throw InputError(
        "the corner at {} is a cusp: its sides meet at {:.2g} degrees, and the least is {}",
        point_text(edges[k].from, 2), opening(k) * 180 / kPi, limits::kSharpestCorner);
  }
  const Vectors chain = vertices();
  std::vector<Link> links;
  add_links(chain, 0, links);
  const auto apart = [&](const Link& a, const Link& b) {
    const Index steps = std::abs(a.number - b.number);
    return steps > 1 && steps < chain.size() - 1;
  };
  if (const auto pair = first_meeting(std::move(links), noise_level(chain), apart)) {
    throw InputError(
        "the sides cross or touch, between {} and {} and between {} and {}; give the points in "
        "their order around the shape",
        point_text((*pair)[0].from, 2), point_text((*pair)[0].to, 2),
        point_text((*pair)[1].from, 2), point_text((*pair)[1].to, 2));
  }
}

bool chains_meet(const Vectors& a, const Vectors& b, double slack) {
  std::vector<Link> links;
  add_links(a, 0, links);
  add_links(b, 1, links);
  return first_meeting(std::move(links), slack,
                       [](const Link& one, const Link& other) { return one.chain != other.chain; })
      .has_value();
}

}  // namespace zq
