#include "geometry/bodies/resolution.h"

#include <algorithm>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/location/gaps.h"
#include "geometry/location/node_search.h"
#include "support/messages.h"
#include "support/setting.h"

namespace zq {
namespace {

/// The spectra are measured on this many grid lines in each direction. It is a prime, so that they
/// do not all fall on a shape's planes of symmetry.
constexpr Index kSampledLines = 23;
/// The spectral tail lies beyond this share of the band.
constexpr double kTailStart = 0.75;

struct Allowed {
  /// The trapezoidal rule errs by the modes at twice the band, which is the tail to the power 8 / 3
  /// if the decay goes on. That leaves a curve 13 digits, and a surface 8.
  double tail;
  /// In radians a step. A curve's is that of a circle with 8 nodes. A surface's is a little more
  /// than a right angle, since refinement mends smooth ridges that turn so far.
  double turn;
};
Allowed allowed_for(const Body& body) {
  return body.dimension() == 2 ? Allowed{.tail = 1e-5, .turn = 0.8}
                               : Allowed{.tail = 1e-3, .turn = 2};
}

/// A relative error below this leaves the 8 digits that a solve has by default.
constexpr double kUnnoticed = 1e-8;
/// A mesh has 6 or 7 digits, and its budget tells where those matter.
constexpr double kRoundedMesh = 1e-4;
/// Differentiating points of 6 digits, with up to 100 modes, misses the tangents by this.
constexpr double kTangentsOfRoundedPoints = 1e-4;
/// The tail is one mode, and the tangents miss by the sum of all that are lost, up to so many.
constexpr double kLostModes = 100;

/// A probe this many steps off a node is nearer to any other sheet within twice as many, which
/// messages round to 1.5.
constexpr double kProbeSteps = 0.8;
/// Nodes more than so many steps apart belong to different sheets. An arc of 8 steps closes to 1.6
/// only if it turns by 0.65 radians a step, which is near the limit for curves.
constexpr Index kSheetSteps = 8;
/// Where two sheets are that near, they are so over more than half as many steps.
constexpr Index kProbeStride = kSheetSteps / 2;

double spectral_tail(const Vectors& tangents, Fourier& fourier) {
  const Index n = tangents.size();
  double peak = 0;
  double tail = 0;
  for (const auto& values : tangents.axis) {
    if (std::all_of(values.begin(), values.end(), [](double value) { return value == 0; }))
      continue;
    Field spectrum(values.begin(), values.end());
    fourier.analyse(spectrum);
    for (Index k = 1; 2 * k <= n; ++k) {
      peak = std::max(peak, std::norm(spectrum[k]));
      if (static_cast<double>(2 * k) > kTailStart * static_cast<double>(n))
        tail = std::max(tail, std::norm(spectrum[k]));
    }
  }
  return peak > 0 ? std::sqrt(tail / peak) : 1;
}

void measure_lines(const Samples& samples, int axis, Resolution& resolution) {
  const Grid& grid = samples.grid;
  if (grid.periodic && !grid.wraps(axis)) {
    return measure_lines({cover_of(grid),
                          to_cover(samples.points, grid),
                          {Vectors(), to_cover(samples.tangents[1], grid, true)}},
                         1, resolution);
  }
  const Index n = grid.count(axis);
  const Grid line_grid{grid.dimension, n, 1, grid.periodic, {grid.spacing[axis], 0}};
  Fourier fourier(n);
  std::vector<Index> nodes(n);
  const Index lines = std::min(grid.lines(axis), distinct_lines(grid, axis));
  for (Index line = 0; line < lines; line += ceil_div(lines, kSampledLines)) {
    for (Index k = 0; k < n; ++k) nodes[k] = grid.node(axis, line, k);
    const Vectors tangents = samples.tangents[axis].select(nodes);
    if (grid.periodic) {
      resolution.spectral_tail =
          std::max(resolution.spectral_tail, spectral_tail(tangents, fourier));
    }
    const Vectors derivatives = differentiate(samples.points.select(nodes), line_grid, 0);
    for (Index k = 0; k < n; ++k) {
      resolution.tangent_mismatch = std::max(
          resolution.tangent_mismatch, length(derivatives[k] - tangents[k]) / length(tangents[k]));
    }
  }
}

void measure_turns(const Body& body, int axis, Resolution& resolution) {
  const Grid& grid = body.grid();
  double least_cosine = std::cos(resolution.largest_turn);
  for (Index j = 0; j < grid.nv; ++j) {
    for (Index node = grid.nu * j; node < grid.nu * j + grid.period_size().nu; ++node) {
      const Index next = grid.neighbours(node)[2 * axis + 1];
      const double cosine = dot(body.normals()[node], body.normals()[next]);
      if (cosine >= least_cosine) continue;
      least_cosine = cosine;
      resolution.turn_node = node;
    }
  }
  resolution.largest_turn = std::acos(std::max(least_cosine, -1.0));
}

/// Looks for another part of the boundary in a small ball on each side of every fourth grid line's
/// nodes. Surfaces that cross or nearly touch do so over more nodes than that. Curves cross at a
/// point, so there a wider ball tells where to try every node.
std::optional<std::array<Index, 2>> find_contact(const Body& body) {
  const Grid& grid = body.grid();
  const NodeSearch search(body);
  const auto within = [&](Index node, double steps) -> std::optional<std::array<Index, 2>> {
    const double radius = steps * body.step_length(node);
    for (const double side : {-radius, radius}) {
      const Index other = search.nearest(body.points()[node] + side * body.normals()[node]).node;
      if (steps_between(grid, node, other) > kSheetSteps) return std::array{node, other};
    }
    return std::nullopt;
  };
  const Index spread = grid.dimension == 2 ? kProbeStride : 0;
  // The balls are as wide as the longer step, so along a shorter one they come as much less often.
  const auto stride = [&](int axis) {
    const double longer = grid.dimension == 2 ? 1 : body.longest_step() / body.longest_step(axis);
    return std::max(kProbeStride, static_cast<Index>(longer));
  };
  for (Index j = 0; j < grid.nv; j += stride(1)) {
    for (Index node = grid.nu * j; node < grid.nu * j + grid.period_size().nu; node += stride(0)) {
      if (spread > 0 && !within(node, kProbeSteps * kProbeStride)) continue;
      for (Index k = -spread; k <= spread; ++k) {
        if (const auto contact = within(wrap(node + k, grid.nodes()), kProbeSteps)) return contact;
      }
    }
  }
  return std::nullopt;
}

}  // namespace

Resolution measure_resolution(const Body& body) {
  Resolution resolution;
  if (body.patches()) return resolution;
  for (int axis = 0; axis < body.grid().axes(); ++axis) {
    measure_lines(body.samples(), axis, resolution);
    measure_turns(body, axis, resolution);
  }
  resolution.contact = find_contact(body);
  return resolution;
}

bool rough(const Body& body) {
  Resolution resolution;
  for (int axis = 0; axis < body.grid().axes(); ++axis)
    measure_lines(body.samples(), axis, resolution);
  return resolution.spectral_tail > allowed_for(body).tail;
}

std::string resolution_fault(const Body& body, const Resolution& resolution, bool refines) {
  const bool curve = body.dimension() == 2;
  const std::string start =
      fmt::format("the {} is not resolved at size {}", curve ? "curve" : "surface",
                  body.grid().period_size().text());
  if (resolution.largest_turn > allowed_for(body).turn) {
    return fmt::format(
        "{}: its normal turns by {:.0f} degrees in one step at {}, as at a corner or a zero "
        "Jacobian; use more nodes, smooth the shape, or at a smooth ridge compute with {}",
        start, resolution.largest_turn * 180 / kPi, body.grid().describe(resolution.turn_node),
        Setting::digits);
  }
  if (resolution.spectral_tail > allowed_for(body).tail) {
    return fmt::format(
        "{}: the spectrum of its tangents falls only to {:.1e}, as with a corner, a gap, noise or "
        "too few nodes; use more nodes, or smooth the shape",
        start, resolution.spectral_tail);
  }
  const double unnoticed = body.grid().has_lines() ? kUnnoticed : kRoundedMesh;
  if (body.samples().uncertainty > unnoticed * bounding_ball(body.points()).radius) {
    if (body.patches()) {
      return fmt::format(
          "the curve between its corners is known only to {:.1e}; give more points there with all "
          "their digits, and mark every corner",
          body.samples().uncertainty);
    }
    return fmt::format(
        "{}: it may be off by {:.1e}, since the grid aliases modes of the shape that it came from, "
        "or that was a mesh or had a corner, noise or too few points; use more nodes, or smooth "
        "that shape",
        start, body.samples().uncertainty);
  }
  if (resolution.tangent_mismatch >
      std::max(kTangentsOfRoundedPoints, kLostModes * resolution.spectral_tail)) {
    return fmt::format(
        "{}: its tangents differ by {:.1e} from the derivatives of its points; use more nodes, or "
        "check du, dv and spacing",
        start, resolution.tangent_mismatch);
  }
  if (resolution.contact) {
    const std::string place = body.grid().describe((*resolution.contact)[0]) + " and " +
                              body.grid().describe((*resolution.contact)[1]);
    if (refines)
      return fmt::format("the {} crosses itself, as at {}", curve ? "curve" : "surface", place);
    return fmt::format(
        "{}: it crosses itself, or comes within 1.5 steps of itself, at {}; for the latter, "
        "compute with {}",
        start, place, Setting::digits);
  }
  return "";
}

void warn_if_unresolved(const Body& body) {
  const std::string fault = resolution_fault(body, measure_resolution(body));
  if (!fault.empty()) send_warning(fault);
}

void warn_of_fixed_rule_at_corners() {
  warn(
      "a fixed rule has no digits at the nodes nearest to a corner, and leaves hypersingular "
      "kernels to graded rows; compute with {}",
      Setting::digits);
}

void warn_if_cut_off(const Grid& grid, const Field& density) {
  if (grid.periodic) return;
  const Index components = std::ssize(density) / grid.nodes();
  double largest = 0;
  double at_edge = 0;
  for (Index k = 0; k < std::ssize(density); ++k) {
    largest = std::max(largest, std::abs(density[k]));
    if (grid.steps_to_edge(k / components) == 0) at_edge = std::max(at_edge, std::abs(density[k]));
  }
  if (at_edge <= kUnnoticed * largest) return;
  warn(
      "at the patch's edge the density is still {:.1e} of its largest value, and it is taken as "
      "zero outside; that brings an error of order h. Make it vanish smoothly",
      at_edge / largest);
}

std::optional<std::array<std::size_t, 2>> near_bodies(const Boundary& boundary) {
  const std::vector<Body>& bodies = boundary.bodies();
  std::vector<Ball> balls;
  for (std::size_t k = 0; bodies.size() > 1 && k < bodies.size(); ++k)
    balls.push_back(bounding_ball(bodies[k].points()));
  for (std::size_t a = 0; a < balls.size(); ++a) {
    for (std::size_t b = 0; b < balls.size(); ++b) {
      const double gap =
          length(balls[a].centre - balls[b].centre) - balls[a].radius - balls[b].radius;
      if (a != b && gap < kNearSteps * bodies[b].longest_step() &&
          count_within(bodies[b], bodies[a].points(), kNearSteps) > 0)
        return std::array{a, b};
    }
  }
  return std::nullopt;
}

}  // namespace zq
