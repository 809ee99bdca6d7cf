#include "geometry/shapes/solids.h"

#include "geometry/corners/edge_fit.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/meshes/polyhedron.h"
#include "rules/gauss.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {

namespace {

/// Where only the curvature jumps, the nodes crowd as at an edge that turns by so many radians. A
/// capsule then takes the fewest nodes for 3 to 8 digits.
constexpr double kTurnOfAJoint = 0.15;
/// A profile that meets the axis within this of a right angle is smooth there.
constexpr double kSmoothPole = 1e-7;
/// Radii below this share of the profile's size are 0. Its sine of pi may have 6 digits.
constexpr double kOnTheAxis = 1e-6;

double at_joint(double opening) { return std::min(opening, kPi - kTurnOfAJoint); }

double at_axis(const Vec3& tangent) {
  const double opening = 2 * std::atan2(std::abs(tangent[0]), std::abs(tangent[1]));
  return opening > kPi - kSmoothPole ? kPi : opening;
}

bool lies_on_axis(const Edge& edge) {
  return edge.straight() && edge.from[0] == 0 && edge.to[0] == 0;
}

/// Twice the area that an edge sweeps about a point, and that times the sweep's centroid.
std::pair<double, Vec3> swept_by(const Edge& edge, const Vec3& about) {
  std::pair<double, Vec3> sums{};
  for (const UnitNode& node :
       unit_gauss_rule(std::min<Index>(2 * std::ssize(edge.bulge) + 3, 64))) {
    const Vec3 way = edge.point(Fraction::of(node.place)) - Anchored{about};
    const double area = node.weight * cross(way, edge.tangent(Fraction::of(node.place)))[2];
    sums = {sums.first + area, sums.second + 2 * area / 3 * way};
  }
  return sums;
}

Edge lifted(Edge edge, double height) {
  edge.from[2] = edge.to[2] = height;
  return edge;
}

Edge reversed(Edge edge) {
  std::swap(edge.from, edge.to);
  for (std::size_t k = 1; k < edge.bulge.size(); k += 2) edge.bulge[k] = -1 * edge.bulge[k];
  return edge;
}

Polyhedron prism_over(const Outline& outline, double height, double sense) {
  const Index count = std::ssize(outline.edges);
  Polyhedron prism{{}, {{{}, {0, 0, -sense}}, {{}, {0, 0, sense}}}};
  for (Index k = 0; k < count; ++k) {
    const Edge& edge = outline.edges[k];
    prism.vertices.push_back(lifted(edge, -height / 2).from);
    prism.vertices.push_back(lifted(edge, height / 2).from);
    const Index own = 2 * k;
    const Index next = 2 * ((k + 1) % count);
    prism.facets[0].sides.push_back({next, own});
    prism.facets[1].sides.push_back({own + 1, next + 1});
    const Vec3 normal = cross(edge.to - edge.from, {0, 0, 1});
    prism.facets.push_back(
        {{{own, next}, {next, next + 1}, {next + 1, own + 1}, {own + 1, own}}, normalized(normal)});
  }
  return prism;
}

/// Each end is a fan about the centroid.
Patches curved_prism_over(const Outline& outline, double height, const Vec3& centre, double sense) {
  Patches prism{{}, outline.uncertainty};
  for (std::size_t k = 0; k < outline.edges.size(); ++k) {
    const Edge& edge = outline.edges[k];
    for (Index n = 0; n <= edge.chords(); ++n) {
      const Vec3 point = edge.point(edge.chord_start(n)).rounded();
      if (sense * cross(point - centre, edge.tangent(edge.chord_start(n)))[2] > 0) continue;
      throw InputError(
          "an outline with curved sides must be seen whole from its centroid, and at {} it turns "
          "back; give it as a polygon, with every point a corner",
          point_text(point, 2));
    }
    const Edge low = lifted(edge, -height / 2);
    const Edge high = lifted(edge, height / 2);
    const Edge tip{centre, centre};
    const double cut = opening_of_cut(kPi / 2);
    const std::array joints{at_joint(outline.opening(k)),
                            at_joint(outline.opening((k + 1) % outline.edges.size()))};
    const auto add = [&](Edge from, Edge to, decltype(Face::openings) openings) {
      prism.list.push_back({{.kind = Face::Kind::ruled,
                             .edge = std::move(from),
                             .opposite = std::move(to),
                             .openings = openings}});
    };
    add(reversed(high), lifted(tip, height / 2), {{{kPi / 2, kPi}, {cut, cut}}});
    add(high, low, {{{kPi / 2, kPi / 2}, joints}});
    add(low, lifted(tip, -height / 2), {{{kPi / 2, kPi}, {cut, cut}}});
  }
  prism.check();
  return prism;
}

}  // namespace

Outline profile_through(Vectors points, std::vector<bool> marks) {
  const double least = kOnTheAxis * (points.empty() ? 0 : bounding_ball(points).radius);
  for (Index k = 0; k < points.size(); ++k) {
    double& radius = points.axis[0][k];
    if (radius < -least)
      throw InputError("the radius at {} is negative; give the profile on one side of the axis",
                       point_text(points[k], 2));
    if (radius > least) continue;
    radius = 0;
    marks[k] = true;
  }
  if (!marks.empty() && !contains(marks, true)) marks[0] = true;
  return outline_through(points, marks);
}

Patches revolved(const Outline& profile) {
  const std::size_t count = profile.edges.size();
  const std::size_t axis =
      std::ranges::find_if(profile.edges, lies_on_axis) - profile.edges.begin();
  const bool ring = axis == count;
  Patches body{{}, profile.uncertainty};
  for (std::size_t n = ring ? 0 : 1; n < count; ++n) {
    const std::size_t k = (axis + n) % count;
    const Edge& edge = profile.edges[k];
    const std::array poles{!ring && n == 1, !ring && n + 1 == count};
    for (Index chord = poles[0] ? 1 : 0; chord + (poles[1] ? 1 : 0) <= edge.chords(); ++chord) {
      if (const Vec3 point = edge.point(edge.chord_start(chord)).rounded(); !(point[0] > 0)) {
        throw InputError(
            "the profile meets the axis at {}; it must start and end on the axis, or close into a "
            "ring that stays off it",
            point_text(point, 2));
      }
    }
    Face& face = body.list.emplace_back(Patch{{Face::Kind::band, edge}}).face;
    face.openings[1] = {
        poles[0] ? at_axis(edge.tangent({0, 1})) : at_joint(profile.opening(k)),
        poles[1] ? at_axis(edge.tangent({1, 0})) : at_joint(profile.opening((k + 1) % count))};
  }
  body.check();
  return body;
}

Patches extruded(const Outline& outline, double height) {
  if (!(height > 0)) throw InputError("the height must be positive");
  if (std::ssize(outline.edges) + 2 > limits::kFaces) {
    throw InputError("a prism over {} sides is above the limit of {} faces", outline.edges.size(),
                     limits::kFaces);
  }
  const Vec3 first = outline.edges[0].from;
  double area = 0;
  Vec3 moment{};
  for (const Edge& edge : outline.edges) {
    const auto [own, own_moment] = swept_by(edge, first);
    area += own;
    moment = moment + own_moment;
  }
  const double sense = area > 0 ? 1 : -1;
  if (!std::ranges::all_of(outline.edges, &Edge::straight))
    return curved_prism_over(outline, height, first + 1 / area * moment, sense);
  return patches_of(prism_over(outline, height, sense));
}

// The bulge is the way from the chord to the arc, over s (1 - s). Its series comes from its values
// at Chebyshev's points.
Edge arc_about(const Vec3& centre, const Vec3& from, const Vec3& to) {
  constexpr int kTerms = 20;
  const ExtendedComplex start(from[0] - centre[0], from[1] - centre[1]);
  const ExtendedComplex end(to[0] - centre[0], to[1] - centre[1]);
  Edge arc{from, to};
  for (int k = 0; k < kTerms; ++k) {
    ExtendedComplex sum = 0;
    for (int n = 0; n < kTerms; ++n) {
      const Extended angle = kExtendedPi * (n + 0.5L) / kTerms;
      const Extended s = (1 + std::cos(angle)) / 2;
      sum += (start * std::pow(end / start, s) - start - s * (end - start)) / (s * (1 - s)) *
             std::cos(k * angle);
    }
    sum *= (k == 0 ? 1.0L : 2.0L) / kTerms;
    if (std::abs(sum) < std::numeric_limits<double>::epsilon() * std::abs(start)) break;
    arc.bulge.push_back({static_cast<double>(sum.real()), static_cast<double>(sum.imag()), 0});
  }
  return arc;
}

}  // namespace zq
