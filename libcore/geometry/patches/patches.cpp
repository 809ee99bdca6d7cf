#include "geometry/patches/patches.h"

#include <cmath>
#include <numeric>

#include <utility>
#include "geometry/interpolation/basis.h"

namespace zq {
namespace {

/// The nodes on both sides of a corner lie at least this many roundings apart.
constexpr double kLeastRoundings = 4;
/// Each edge first gets so many nodes, with which its tails reach round-off, or else its part of
/// this share of all.
constexpr double kNodesForEnds = 80;
constexpr double kShareForEnds = 0.75;

/// The least share of an edge at which its nodes still differ from those beyond its corners.
double least_fraction(const Outline& outline, std::size_t k) {
  const Edge& edge = outline.edges[k];
  const auto at_end = [&](const Vec3& corner, Fraction end, double opening) {
    const double speed = length(edge.tangent(end));
    return kLeastRoundings * std::numeric_limits<double>::epsilon() *
           std::max({std::abs(corner[0]), std::abs(corner[1]), speed}) /
           (speed * std::sin(std::min(opening, kPi / 2)));
  };
  return std::max(at_end(edge.from, {0, 1}, outline.opening(k)),
                  at_end(edge.to, {1, 0}, outline.opening((k + 1) % outline.edges.size())));
}

/// An end node also stands for all the steps beyond it, so that the weights add up to the length.
double rate_at_node(const Grading& grading, Index node) {
  if (node > 0 && node + 1 < grading.nodes) return grading.rate(static_cast<double>(node));
  double sum = 0;
  for (double place = 0; sum + grading.rate(place) > sum; --place) sum += grading.rate(place);
  return sum;
}

}  // namespace

std::vector<Index> Patches::counts() const {
  std::vector<Index> all(gradings.size());
  std::ranges::transform(gradings, all.begin(), &Grading::nodes);
  return all;
}

Samples samples_of(Patches corners) {
  const std::vector<Index> counts = corners.counts();
  Samples samples{.grid = {2, std::reduce(counts.begin(), counts.end())},
                  .points = {},
                  .tangents = {},
                  .uncertainty = corners.outline.uncertainty};
  samples.grid.check();
  const double spacing = samples.grid.spacing[0] = 2 * kPi / static_cast<double>(samples.grid.nu);
  for (std::size_t k = 0; k < counts.size(); ++k) {
    const Edge& edge = corners.outline.edges[k];
    for (Index node = 0; node < counts[k]; ++node) {
      const Fraction at = corners.gradings[k].fraction(static_cast<double>(node));
      samples.points.push_back(edge.point(at).rounded());
      samples.tangents[0].push_back(rate_at_node(corners.gradings[k], node) / spacing *
                                    edge.tangent(at));
    }
  }
  samples.patches = std::make_shared<const Patches>(std::move(corners));
  return samples;
}

Samples graded_samples(Outline outline, std::span<const Index> counts, double clearance,
                       bool alike) {
  std::vector<double> least;
  for (std::size_t k = 0; k < counts.size(); ++k) least.push_back(least_fraction(outline, k));
  if (alike) std::ranges::fill(least, std::ranges::max(least));
  std::vector<Grading> gradings;
  for (const Index count : counts)
    gradings.push_back(Grading::of(count, clearance * least[gradings.size()]));
  return samples_of({std::move(outline), std::move(gradings)});
}

std::vector<Index> shared_counts(const Outline& outline, Index nodes) {
  const auto edges = static_cast<double>(outline.edges.size());
  const auto all = static_cast<double>(nodes);
  const double each = std::floor(
      std::clamp(kShareForEnds * all / edges, double{Grading::kLeastNodes}, kNodesForEnds));
  std::vector<double> ends;
  for (const Edge& edge : outline.edges)
    ends.push_back((ends.empty() ? 0 : ends.back()) + edge.rough_length());
  std::vector<Index> counts;
  Index given = 0;
  for (const double end : ends) {
    const Index so_far = std::lround(std::max(all - each * edges, 0.0) * end / ends.back());
    counts.push_back(std::lround(each) + so_far - std::exchange(given, so_far));
  }
  return counts;
}

std::vector<double> corner_tapers(const Boundary& boundary) {
  std::vector<double> tapers(boundary.nodes(), 1);
  for (const std::size_t body : every_body(boundary)) {
    const Patches* const corners = boundary.bodies()[body].patches();
    if (corners == nullptr) continue;
    Index next = boundary.nodes_of(body).first;
    for (const Grading& grading : corners->gradings) {
      for (Index node = 0; node < grading.nodes; ++node) {
        const Fraction at = grading.fraction(static_cast<double>(node));
        tapers[next++] = 4 * at.done * at.left;
      }
    }
  }
  return tapers;
}

Field regraded(const Field& field, const Patches& from, const Patches& to) {
  const std::vector<Index> counts = from.counts();
  const Index width = std::ssize(field) / std::reduce(counts.begin(), counts.end());
  const Basis basis = Basis::lagrange(Basis::kMostWidth, Basis::kMostWidth, true);
  Field result;
  const Complex* edge = field.data();
  for (std::size_t k = 0; k < counts.size(); edge += counts[k++] * width) {
    for (Index node = 0; node < to.gradings[k].nodes; ++node) {
      const Basis::Weights local = basis.weights(
          from.gradings[k].place_of(to.gradings[k].fraction(static_cast<double>(node))));
      for (Index c = 0; c < width; ++c) {
        Complex& sum = result.emplace_back();
        for (Index a = 0; a < Basis::kMostWidth; ++a)
          sum += local.values[a] *
                 edge[std::clamp<Index>(local.first + a, 0, counts[k] - 1) * width + c];
      }
    }
  }
  return result;
}

// Polynomials on 16 nodes miss a wave by a fifth of sin(k / 2)^16, and each of the 8 passes here
// multiplies it by sin(k / 2)^2. So this is five times the error, which covers unresolved waves.
Field likely_local_error(const Patches& corners, const Field& field) {
  const std::vector<Index> counts = corners.counts();
  const Index width = std::ssize(field) / std::reduce(counts.begin(), counts.end());
  constexpr Index kHalf = Basis::kMostWidth / 2;
  Field error;
  const Complex* edge = field.data();
  for (std::size_t k = 0; k < counts.size(); edge += counts[k++] * width) {
    Field line;
    for (Index node = -kHalf; node < counts[k] + kHalf; ++node) {
      const Index own = std::clamp<Index>(node, 0, counts[k] - 1);
      line.insert(line.end(), edge + own * width, edge + (own + 1) * width);
    }
    for (Index pass = 0; pass < kHalf; ++pass) {
      for (Index n = 0; n + 2 * width < std::ssize(line); ++n)
        line[n] = (2.0 * line[n + width] - line[n] - line[n + 2 * width]) / 4.0;
      line.resize(line.size() - 2 * width);
    }
    error.insert(error.end(), line.begin(), line.end());
  }
  return error;
}

}  // namespace zq
