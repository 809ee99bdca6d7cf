#include "summation/fmm/interactions.h"

#include <algorithm>

#include <map>

#include "summation/fmm/translation_tables.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Expansions are used only where they converge at least this fast.
constexpr double kSlowestRatio = 0.58;
/// Radii are rounded up to a multiple of 1 / kRadiusSteps, so that boxes share their degrees.
constexpr int kRadiusSteps = 32;

/// Times in units of one direct pair of the sum at hand. The constants are times on AVX-512 over
/// that of a Laplace pair; they choose between ways that all meet the tolerance.
struct CostModel {
  double per_cube = 0;
  double per_square = 0;
  double per_point_square = 0;

  explicit CostModel(const SumShape& shape) {
    constexpr double kRealCube = 0.12;
    constexpr double kComplexCube = 0.35;
    constexpr double kSquare = 5;
    constexpr double kHarmonic = 0.3;
    constexpr double kCoefficient = 0.15;
    for (const int planes : batches_of(shape.planes, shape.wavenumber != 0.0)) {
      per_cube += (planes == 2 ? kComplexCube : kRealCube * planes) / shape.pair_cost;
      per_square += kSquare * planes / shape.pair_cost;
      per_point_square += (kHarmonic + kCoefficient * planes) / shape.pair_cost;
    }
  }
  [[nodiscard]] double translation(int degree) const {
    return (per_cube * degree + per_square) * (degree + 1) * (degree + 1);
  }
  [[nodiscard]] double expansion(int degree) const {
    return per_point_square * (degree + 1) * (degree + 1);
  }
};

/// The degrees that meet the tolerance on one level, from the size of the first terms left out.
class DegreeChooser {
 public:
  /// Some source is at most `gap` from some target.
  DegreeChooser(Complex k, double gap, int derivatives, double tolerance)
      : k_(k), gap_(gap), derivatives_(derivatives), tolerance_(tolerance) {}

  /// -1 where expansions will not do.
  int degree(double source_radius, double target_radius, int distance_squared) {
    const auto steps = [](double radius) {
      return std::max(1, static_cast<int>(std::ceil(radius * kRadiusSteps)));
    };
    const std::array key{std::min(steps(source_radius), steps(target_radius)),
                         std::max(steps(source_radius), steps(target_radius)), distance_squared};
    const auto [entry, fresh] = known_.try_emplace(key, -1);
    if (!fresh) return entry->second;
    const double smaller = static_cast<double>(key[0]) / kRadiusSteps;
    const double larger = static_cast<double>(key[1]) / kRadiusSteps;
    const double distance = std::sqrt(distance_squared);
    if (larger > kSlowestRatio * (distance - smaller) || std::abs(k_) * larger > kHighestDegree)
      return -1;
    const int degree = least_degree(key[1], distance - smaller);
    return entry->second = degree <= kHighestDegree ? degree : -1;
  }

 private:
  // Each derivative multiplies term n by about n / radius, against 1 / reach + |k| in the kernel.
  int least_degree(int radius_steps, double reach) {
    const double radius = static_cast<double>(radius_steps) / kRadiusSteps;
    auto& regular = regular_[radius_steps];
    if (regular.empty()) regular = regular_radials(k_, radius, kHighestDegree + 1);
    const auto singular = singular_radials(k_, reach, kHighestDegree + 1);
    // Where waves decay, the results are only as large as the nearest sources make them, and the
    // terms of a pair that might be nearer must not drown them in round-off.
    if (k_.imag() * (gap_ - reach + radius) > std::log(tolerance_ / 1e-15))
      return kHighestDegree + 1;
    const Extended allowed =
        tolerance_ * std::exp(-Extended(k_.imag()) * std::max(gap_, reach - radius)) / reach;
    int n = kHighestDegree + 1;
    for (; n > 2; --n) {
      const double growth = std::max(1.0, n / (radius * (1 / reach + std::abs(k_))));
      if (std::norm(regular[n] * singular[n]) * std::pow(growth, 2 * derivatives_) >
          allowed * allowed)
        break;
    }
    return n;
  }

  Complex k_;
  double gap_;
  int derivatives_;
  double tolerance_;
  std::map<std::array<int, 3>, int> known_;
  std::map<int, std::vector<ExtendedComplex>> regular_;
};

/// The least distance between samples of two sets of points.
double sampled_gap(const Vectors& a, const Vectors& b) {
  constexpr Index kSamples = 256;
  double gap = length(a[0] - b[0]);
  for (Index i = 0; i < a.size(); i += ceil_div(a.size(), kSamples)) {
    for (Index j = 0; j < b.size(); j += ceil_div(b.size(), kSamples))
      gap = std::min(gap, length(a[i] - b[j]));
  }
  return gap;
}

/// Pairs of a target box and a source box.
using BoxPairs = std::vector<std::pair<Index, Index>>;

std::vector<NearList> near_lists(const BoxPairs& pairs, const std::vector<Box>& sources,
                                 const std::vector<Box>& targets) {
  constexpr Index kMostTargets = 256;
  std::vector<NearList> lists;
  for (auto pair = pairs.begin(); pair != pairs.end();) {
    const Index target = pair->first;
    std::vector<Range> ranges;
    for (; pair != pairs.end() && pair->first == target; ++pair)
      ranges.push_back(sources[pair->second].points);
    const Range points = targets[target].points;
    for (Index i = 0; i < ceil_div(points.size(), kMostTargets); ++i)
      lists.push_back({piece_of(points, kMostTargets, i), ranges});
  }
  return lists;
}

double assign_degrees(LevelInteractions& level, const std::vector<Box>& sources,
                      const std::vector<Box>& targets, const CostModel& model) {
  level.source_degrees.assign(sources.size(), -1);
  level.target_degrees.assign(targets.size(), -1);
  double cost = 0;
  for (const FarPair& pair : level.far) {
    level.source_degrees[pair.source] = std::max(level.source_degrees[pair.source], pair.degree);
    level.target_degrees[pair.target] = std::max(level.target_degrees[pair.target], pair.degree);
    cost += model.translation(pair.degree);
  }
  for (std::size_t box = 0; box < sources.size(); ++box) {
    cost += model.expansion(level.source_degrees[box]) *
            static_cast<double>(sources[box].points.size());
  }
  for (std::size_t box = 0; box < targets.size(); ++box) {
    cost += model.expansion(level.target_degrees[box]) *
            static_cast<double>(targets[box].points.size());
  }
  return cost;
}

void add_children(Range targets, Range sources, BoxPairs& pairs) {
  for (Index target = targets.first; target < targets.last; ++target) {
    for (Index source = sources.first; source < sources.last; ++source)
      pairs.emplace_back(target, source);
  }
}

}  // namespace

Interactions find_interactions(const SumShape& shape, const RootCube& root, Octree& sources,
                               Octree& targets, double tolerance) {
  const CostModel model(shape);
  const int derivatives = shape.derivatives;
  // A pair is split when that saves more than its children's translations cost.
  const int typical_degree = DegreeChooser(0, 0, derivatives, tolerance).degree(0.75, 0.75, 6);
  const double worth_splitting = 20 * model.translation(std::max(typical_degree, 12));

  const double gap = sampled_gap(sources.points(), targets.points());

  Interactions result;
  BoxPairs pairs{{0, 0}};
  for (int depth = 0; !pairs.empty(); ++depth) {
    DegreeChooser chooser(shape.wavenumber * root.edge_at(depth), gap / root.edge_at(depth),
                          derivatives, tolerance);
    LevelInteractions& level = result.levels.emplace_back();
    BoxPairs near;
    BoxPairs next;
    std::sort(pairs.begin(), pairs.end());
    for (const auto& [t, s] : pairs) {
      const Box& source = sources.boxes(depth)[s];
      const Box& target = targets.boxes(depth)[t];
      FarPair far{s,
                  t,
                  {target.cell[0] - source.cell[0], target.cell[1] - source.cell[1],
                   target.cell[2] - source.cell[2]},
                  0};
      far.degree = chooser.degree(source.radius, target.radius, far.distance_squared());
      const Index padded_targets = 8 * ceil_div(target.points.size(), 8);
      const auto direct = static_cast<double>(source.points.size() * padded_targets);
      // A box's expansion serves about thirty pairs.
      const auto shared_points =
          static_cast<double>(source.points.size() + target.points.size()) / 30;
      if (far.degree >= 0 &&
          model.translation(far.degree) + shared_points * model.expansion(far.degree) < direct) {
        level.far.push_back(far);
      } else if (direct > worth_splitting && depth < Octree::kDeepest &&
                 far.distance_squared() < 1000) {
        add_children(targets.children(depth, t), sources.children(depth, s), next);
      } else {
        near.emplace_back(t, s);
        result.cost += direct;
      }
    }
    level.near = near_lists(near, sources.boxes(depth), targets.boxes(depth));
    result.cost += assign_degrees(level, sources.boxes(depth), targets.boxes(depth), model);
    pairs = std::move(next);
  }
  return result;
}

}  // namespace zq
