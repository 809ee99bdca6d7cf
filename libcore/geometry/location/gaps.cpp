#include "geometry/location/gaps.h"

#include "geometry/location/approach.h"
#include "support/threads.h"

namespace zq {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();
/// The gap is measured along so many tangents, which miss its narrowest by at most 22 degrees.
constexpr int kGapDirections = 4;

/// Along a unit tangent, and positive where the body bends away from that side. It comes from the
/// turn of the normal over a chord that is short beside the body's steps and its thickness.
double curvature_along(const Chart& chart, const Chart::Point& at, const Vec3& tangent, int side) {
  constexpr double kChord = 0.01;
  const double chord = kChord * std::min(chart.body().longest_step(), chart.thickness());
  const Chart::Point ahead = chart.moved(at, chord * tangent);
  const Chart::Point behind = chart.moved(at, -chord * tangent);
  const Vec3 span = ahead.point - behind.point;
  return side * dot(ahead.normal - behind.normal, span) / dot(span, span);
}

// The images in two spheres or circles of radii a and b gather at a limiting point in each. On the
// first, its potential is singular at the angle i mu, where 2 a sinh(mu / 2) is this length. It is
// sqrt(2 g a b / (a + b)) for a narrow gap g, and about g + b beside a small neighbour.
double limiting_length(double gap, double own_curvature, double other_curvature) {
  const double opening = own_curvature + other_curvature * (1 + gap * own_curvature);
  const double square = gap * (2 + gap * other_curvature) / opening;
  return opening > 0 && square > 0 ? std::sqrt(square) : kEndless;
}

std::array<Gap, 2> gaps_at(const Approaches& approaches, const Approach& pair) {
  const std::array charts{&approaches.chart(pair.bodies[0]), &approaches.chart(pair.bodies[1])};
  const bool flat = charts[1]->body().window() != nullptr;
  const std::array points{charts[0]->at(pair.places[0]),
                          flat ? Chart::Point() : charts[1]->at(pair.places[1])};
  std::array gaps{Gap{pair.places[0], pair.gap, kEndless, pair.bodies[1]},
                  Gap{pair.places[1], pair.gap, kEndless, pair.bodies[0]}};
  const Vec3 first = (1 / length(points[0].du)) * points[0].du;
  for (int k = 0; k < (charts[0]->body().dimension() == 2 ? 1 : kGapDirections); ++k) {
    const double angle = kPi * k / kGapDirections;
    const Vec3 tangent = std::cos(angle) * first + std::sin(angle) * cross(points[0].normal, first);
    const std::array curvatures{
        curvature_along(*charts[0], points[0], tangent, pair.sides[0]),
        flat ? 0 : curvature_along(*charts[1], points[1], tangent, pair.sides[1])};
    for (int own = 0; own < 2; ++own) {
      gaps[own].length = std::min(gaps[own].length,
                                  limiting_length(pair.gap, curvatures[own], curvatures[1 - own]));
    }
  }
  return gaps;
}

}  // namespace

std::vector<std::vector<Gap>> gaps_of(const Boundary& boundary, double steps) {
  const Approaches approaches(boundary, steps);
  std::vector<Approach> pairs = approaches.pairs();
  std::erase_if(pairs,
                [](const Approach& pair) { return pair.sides[0] == 0 || pair.gap == kEndless; });
  std::vector<std::array<Gap, 2>> found(pairs.size());
  parallel_for(std::ssize(pairs), [&](Index k) { found[k] = gaps_at(approaches, pairs[k]); });
  std::vector<std::vector<Gap>> gaps(boundary.bodies().size());
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    for (int own = 0; own < 2; ++own) gaps[pairs[k].bodies[own]].push_back(found[k][own]);
  }
  if (boundary.has_plane()) gaps.back().clear();
  for (std::vector<Gap>& list : gaps) std::ranges::stable_sort(list, {}, &Gap::length);
  return gaps;
}

}  // namespace zq
