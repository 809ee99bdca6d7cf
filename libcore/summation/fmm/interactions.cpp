#include "summation/fmm/interactions.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "summation/fmm/translation_tables.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Expansions are used only where they converge at least this fast.
constexpr double kSlowestRatio = 0.58;
/// Radii are rounded up to a multiple of 1 / kRadiusSteps, so that boxes share their degrees.
constexpr int kRadiusSteps = 32;

/// Times in units of one direct pair of the sum at hand. The constants are times over that of a
/// Laplace pair, fitted to profiles of `bench fast` on AVX2. They choose between ways that all meet
/// the tolerance.
class CostModel {
 public:
  explicit CostModel(const SumShape& shape) {
    // A translation, for each plane: its products, and its moves and turns of each coefficient.
    constexpr double kRealCube = 0.12;
    constexpr double kComplexCube = 0.175;
    constexpr double kSquare = 5;
    // An expansion at a point, for each coefficient: the harmonic, and a product for each plane.
    constexpr double kHarmonic = 0.3;
    constexpr double kProduct = 0.08;
    const bool waves = shape.wavenumber != 0.0;
    for (const int planes : batches_of(shape.planes, waves)) {
      const auto at_point = [&](bool vectors) {
        return (vectors ? 2 * kHarmonic + 4 * kProduct * planes : kHarmonic + kProduct * planes) /
               shape.pair_cost;
      };
      per_cube_ += (waves ? kComplexCube : kRealCube) * planes / shape.pair_cost;
      per_square_ += kSquare * planes / shape.pair_cost;
      per_source_ += at_point(shape.dipoles);
      per_target_ += at_point(shape.gradients);
    }
  }
  [[nodiscard]] double translation(int degree) const {
    return (per_cube_ * degree + per_square_) * static_cast<double>(expansion_size(degree));
  }
  [[nodiscard]] double multipole(const Box& box, int degree) const {
    return per_source_ * static_cast<double>(box.points.size() * expansion_size(degree));
  }
  [[nodiscard]] double local(const Box& box, int degree) const {
    return per_target_ * static_cast<double>(box.points.size() * expansion_size(degree));
  }

 private:
  double per_cube_ = 0;
  double per_square_ = 0;
  double per_source_ = 0;
  double per_target_ = 0;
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
  int least_degree(int radius_steps, double reach) {
    const double radius = static_cast<double>(radius_steps) / kRadiusSteps;
    // Where waves decay, the results are only as large as the nearest sources make them, and the
    // terms of a pair that might be nearer must not drown them in round-off.
    if (k_.imag() * (gap_ - reach + radius) > std::log(tolerance_ / 1e-15))
      return kHighestDegree + 1;
    auto& regular = regular_[radius_steps];
    if (regular.empty()) regular = regular_radials(k_, radius, kHighestDegree + 1);
    const auto singular = singular_radials(k_, reach, kHighestDegree + 1);
    const Extended allowed =
        tolerance_ * std::exp(-Extended(k_.imag()) * std::max(gap_, reach - radius)) / reach;
    const double rate = 1 / reach + std::abs(k_);
    const auto too_large = [&](int n) {
      // A derivative multiplies term n by about n / radius in the box and by n / reach outside it,
      // against `rate` in the kernel. A kernel has at most one on each side.
      const double inside = derivatives_ > 0 ? std::max(1.0, n / (radius * rate)) : 1;
      const double outside = derivatives_ > 1 ? std::max(1.0, n / (reach * rate)) : 1;
      // The term has the factor P_n(cos angle). Its square reaches 1 only on the line through the
      // centres. It is below 1 / n from 40 to 140 degrees, and 1 / (2n + 1) on average.
      return std::norm(regular[n]) * std::norm(singular[n]) *
                 (inside * inside * outside * outside) >
             n * allowed * allowed;
    };
    // Terms fall from n = |k| radius on.
    int n = std::max(kLeastDegree, static_cast<int>(std::ceil(std::abs(k_) * radius)));
    while (n <= kHighestDegree && too_large(n + 1)) ++n;
    while (n > kLeastDegree && !too_large(n)) --n;
    return n;
  }

  static constexpr int kLeastDegree = 2;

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
  constexpr Index kMostTargets = 64;
  std::vector<NearList> lists;
  for (auto pair = pairs.begin(); pair != pairs.end();) {
    const Index target = pair->first;
    std::vector<Range> ranges;
    for (; pair != pairs.end() && pair->first == target; ++pair) {
      const Range more = sources[pair->second].points;
      if (ranges.empty() || ranges.back().last != more.first) ranges.push_back(more);
      ranges.back().last = more.last;
    }
    const Range points = targets[target].points;
    for (Index i = 0; i < ceil_div(points.size(), kMostTargets); ++i)
      lists.push_back({piece_of(points, kMostTargets, i), ranges});
  }
  return lists;
}

/// A pair of boxes, with the degree -1 where it is not to be translated.
struct Candidate {
  FarPair pair;
  double direct_cost = 0;
};

/// Sets a level's degrees for its candidates up to a cap. Returns the cost of their translations
/// and expansions.
double assign_degrees(LevelInteractions& level, const std::vector<Candidate>& candidates, int cap,
                      const std::vector<Box>& sources, const std::vector<Box>& targets,
                      const CostModel& model) {
  level.source_degrees.assign(sources.size(), -1);
  level.target_degrees.assign(targets.size(), -1);
  double cost = 0;
  for (const auto& [pair, direct_cost] : candidates) {
    if (pair.degree > cap) continue;
    level.source_degrees[pair.source] = std::max(level.source_degrees[pair.source], pair.degree);
    level.target_degrees[pair.target] = std::max(level.target_degrees[pair.target], pair.degree);
    cost += model.translation(pair.degree);
  }
  for (std::size_t box = 0; box < sources.size(); ++box)
    cost += model.multipole(sources[box], level.source_degrees[box]);
  for (std::size_t box = 0; box < targets.size(); ++box)
    cost += model.local(targets[box], level.target_degrees[box]);
  return cost;
}

/// The highest degree that pays on a level, or -1. One pair of a high degree makes both its boxes
/// expand all their points that far, which can cost more than splitting it or summing it directly.
int best_cap(const std::vector<Candidate>& candidates, const std::vector<Box>& sources,
             const std::vector<Box>& targets, const CostModel& model, double split_cost) {
  std::array<double, kHighestDegree + 1> otherwise{};
  for (const auto& [pair, direct_cost] : candidates) {
    if (pair.degree >= 0) otherwise[pair.degree] += std::min(direct_cost, split_cost);
  }
  LevelInteractions trial;
  int best = -1;
  double best_gain = 0;
  double saved = 0;
  for (int cap = 0; cap <= kHighestDegree; ++cap) {
    if (otherwise[cap] == 0) continue;
    saved += otherwise[cap];
    const double gain = saved - assign_degrees(trial, candidates, cap, sources, targets, model);
    if (gain > best_gain) std::tie(best, best_gain) = std::pair(cap, gain);
  }
  return best;
}

Candidate candidate_of(Index s, const Box& source, Index t, const Box& target,
                       DegreeChooser& chooser, const CostModel& model) {
  // A box's expansion serves about so many pairs on a surface.
  constexpr double kPairsOfABox = 30;
  constexpr Index kMostLanes = 8;
  FarPair pair{.source = s, .target = t};
  for (int c = 0; c < 3; ++c) pair.offset[c] = target.cell[c] - source.cell[c];
  pair.degree = chooser.degree(source.radius, target.radius, pair.distance_squared());
  const Index padded_targets = kMostLanes * ceil_div(target.points.size(), kMostLanes);
  const auto direct = static_cast<double>(source.points.size() * padded_targets);
  const double expansions = model.multipole(source, pair.degree) + model.local(target, pair.degree);
  if (model.translation(pair.degree) + expansions / kPairsOfABox >= direct) pair.degree = -1;
  return {pair, direct};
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
  const int derivatives = (shape.dipoles ? 1 : 0) + (shape.gradients ? 1 : 0);
  // A pair is split when it costs more than its children's translations. On a surface it has about
  // 16 children, most with lower degrees; from 6 to 20, this count gives the least cost of
  // the sums in `bench fast`.
  constexpr double kSplitTranslations = 10;
  const int typical_degree = DegreeChooser(0, 0, derivatives, tolerance).degree(0.75, 0.75, 6);
  const double worth_splitting =
      kSplitTranslations * model.translation(std::max(typical_degree, 12));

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
    std::vector<Candidate> candidates;
    candidates.reserve(pairs.size());
    for (const auto& [t, s] : pairs) {
      candidates.push_back(
          candidate_of(s, sources.boxes(depth)[s], t, targets.boxes(depth)[t], chooser, model));
    }
    const int cap =
        best_cap(candidates, sources.boxes(depth), targets.boxes(depth), model, worth_splitting);
    result.cost +=
        assign_degrees(level, candidates, cap, sources.boxes(depth), targets.boxes(depth), model);
    for (const auto& [pair, direct_cost] : candidates) {
      if (pair.degree >= 0 && pair.degree <= cap) {
        level.far.push_back(pair);
      } else if (direct_cost > worth_splitting && depth < Octree::kDeepest &&
                 pair.distance_squared() < 1000) {
        add_children(targets.children(depth, pair.target), sources.children(depth, pair.source),
                     next);
      } else {
        near.emplace_back(pair.target, pair.source);
        result.cost += direct_cost;
      }
    }
    level.near = near_lists(near, sources.boxes(depth), targets.boxes(depth));
    pairs = std::move(next);
  }
  return result;
}

}  // namespace zq
