#include "geometry/symmetry/congruence.h"

#include <utility>

#include "geometry/interpolation/interpolation.h"

namespace zq {
namespace {

/// Compares a few chords between nodes that are spread over the grid. The margin is the square root
/// of the round-off, so that this never refuses what the full comparison would take.
bool chords_agree(const Body& a, const Body& b) {
  constexpr Index kChords = 7;
  const double margin = std::sqrt(std::numeric_limits<double>::epsilon());
  const double size = length(a.points()[0]) + length(b.points()[0]);
  for (Index k = 1; k <= kChords; ++k) {
    const Index node = (a.nodes() - 1) * k / kChords;
    const double chord = length(a.points()[node] - a.points()[0]);
    const double other = length(b.points()[node] - b.points()[0]);
    if (std::abs(chord - other) > margin * (size + chord + a.longest_step())) return false;
  }
  return true;
}

/// The orthonormal frame whose first axis is along x, and whose first two span x and y.
Rotation frame_of(const Vec3& x, const Vec3& y) {
  const Vec3 first = normalized(x);
  Vec3 second = cross(cross(first, y), first);
  second = normalized(second);
  return {first, second, cross(first, second)};
}

template <class Measure>
Index node_of_largest(const Body& body, const Measure& measure) {
  Index best = 0;
  double largest = 0;
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 vector = measure(body.points()[node]);
    if (dot(vector, vector) <= largest) continue;
    largest = dot(vector, vector);
    best = node;
  }
  return best;
}

}  // namespace

Vec3 centre_of(const Body& body) {
  Vec3 centre{};
  for (int c = 0; c < 3; ++c) {
    Extended sum = 0;
    for (const double value : body.points().axis[c]) sum += value;
    centre[c] = static_cast<double>(sum / body.nodes());
  }
  return centre;
}

// Two nodes fix the rotation. The farthest from the centre, and then the farthest from that line,
// fix it best: their round-off moves no other node by more than a few times as much.
std::optional<Rotation> rotation_between(const Body& a, const Body& b) {
  if (!a.grid().same_nodes(b.grid()) || a.orientation() != b.orientation() || !chords_agree(a, b))
    return std::nullopt;
  const Vec3 from = centre_of(a);
  const Vec3 to = centre_of(b);
  const Index far = node_of_largest(a, [&](const Vec3& x) { return x - from; });
  const Vec3 arm = a.points()[far] - from;
  const Index aside = node_of_largest(a, [&](const Vec3& x) { return cross(arm, x - from); });
  const auto frame = [&](const Body& body, const Vec3& centre) {
    return frame_of(body.points()[far] - centre,
                    body.dimension() == 2 ? Vec3{0, 0, 1} : body.points()[aside] - centre);
  };
  const Rotation first = frame(a, from);
  const Rotation second = frame(b, to);
  Rotation q{};
  for (int row = 0; row < 3; ++row)
    q[row] = rotated_back(first, {second[0][row], second[1][row], second[2][row]});

  const double allowed =
      kCongruenceRoundings * std::max(noise_level(a.points()), noise_level(b.points()));
  for (Index node = 0; node < a.nodes(); ++node) {
    const Vec3 miss = rotated(q, a.points()[node] - from) - (b.points()[node] - to);
    if (!(dot(miss, miss) <= allowed * allowed)) return std::nullopt;
  }
  return q;
}

Copies LikeBodies::nodes_among(const Boundary& boundary, const BodyList& present) const {
  std::vector<Index> firsts(boundary.bodies().size());
  Index next = 0;
  for (const std::size_t body : present)
    firsts[body] = std::exchange(next, next + boundary.nodes_of(body).size() / boundary.periods());
  std::vector<Index> nodes;
  for (const std::size_t body : bodies) {
    for (Index k = 0; k < boundary.nodes_of(body).size() / boundary.periods(); ++k)
      nodes.push_back(firsts[body] + k);
  }
  return {rotations, std::move(nodes)};
}

bool sort_into(std::vector<LikeBodies>& classes, const Boundary& boundary, std::size_t body,
               const Likeness& alike) {
  for (LikeBodies& each : classes) {
    const std::optional<Rotation> rotation =
        rotation_between(boundary.bodies()[each.bodies[0]], boundary.bodies()[body]);
    if (!rotation || !alike(each.bodies[0], body, *rotation)) continue;
    each.bodies.push_back(body);
    each.rotations.push_back(*rotation);
    return false;
  }
  classes.push_back({{body}});
  return true;
}

double error_of_copying(const Body& a, const Vectors& images, const Rotation& rotation,
                        bool finite_part) {
  const double thickness = a.dimension() * a.enclosed() / a.measure();
  double worst = 0;
  for (Index node = 0; node < a.nodes(); ++node) {
    for (const Index next : a.grid().neighbours(node)) {
      if (next == node) continue;
      const Vec3 step = a.points()[next] - a.points()[node];
      const Vec3 image = images[next] - images[node];
      const double distance = length(step);
      worst = std::max(worst, length(image - rotated(rotation, step)) * a.weights()[node] /
                                  (2 * kPi * std::pow(distance, a.dimension())) *
                                  (finite_part ? thickness / distance : 1));
    }
  }
  return worst;
}

}  // namespace zq
