#include "summation/fmm/interactions.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "support/threads.h"

namespace zq {
namespace {

/// Expansions are used only where they converge at least this fast.
constexpr double kSlowestRatio = 0.58;
/// Radii are rounded up to a multiple of 1 / kRadiusSteps, so that boxes share their degrees.
constexpr int kRadiusSteps = 32;

/// Times in units of one direct pair of the sum at hand. The degree -1 takes none.
class CostModel {
 public:
  explicit CostModel(const SumShape& shape)
      : kind_(shape.kind()), times_(kind_.highest_degree + 2) {
    const bool waves = shape.wavenumber != 0.0;
    for (const int planes : kind_.batches(shape.planes, waves)) {
      for (int degree = 0; degree <= kind_.highest_degree; ++degree) {
        Times& times = times_[degree + 1];
        times.translation += kind_.translation_time(degree, planes, waves) / shape.pair_cost;
        times.source += kind_.point_time(degree, planes, waves, shape.dipoles) / shape.pair_cost;
        times.target += kind_.point_time(degree, planes, waves, shape.gradients) / shape.pair_cost;
      }
    }
  }
  [[nodiscard]] const ExpansionKind& kind() const { return kind_; }
  [[nodiscard]] double translation(int degree) const { return times_[degree + 1].translation; }
  [[nodiscard]] double multipole(const Box& box, int degree) const {
    return times_[degree + 1].source * static_cast<double>(box.points.size());
  }
  [[nodiscard]] double local(const Box& box, int degree) const {
    return times_[degree + 1].target * static_cast<double>(box.points.size());
  }

 private:
  struct Times {
    double translation = 0;
    double source = 0;
    double target = 0;
  };

  const ExpansionKind& kind_;
  std::vector<Times> times_;
};

/// The degrees that meet the tolerance on one level, from the size of the first terms left out.
class DegreeChooser {
 public:
  /// Some source is at most `gap` from some target.
  DegreeChooser(const ExpansionKind& kind, Complex k, double gap, int derivatives, double tolerance)
      : kind_(kind),
        k_(k),
        gap_(gap),
        derivatives_(derivatives),
        tolerance_(tolerance),
        highest_(static_cast<int>(
            std::min<double>(kind.highest_degree, kMostBeyondWaves + std::abs(k)))) {}

  /// -1 where expansions will not do.
  int degree(double source_radius, double target_radius, int distance_squared) {
    const auto steps = [](double radius) {
      return std::max(1, static_cast<int>(std::ceil(radius * kRadiusSteps)));
    };
    // Far boxes share their degrees too, as if they were a little nearer.
    constexpr int kDistanceBits = 5;
    const int dropped = std::max(0, std::ilogb(std::max(distance_squared, 1)) + 1 - kDistanceBits);
    distance_squared = distance_squared >> dropped << dropped;
    const std::array key{std::min(steps(source_radius), steps(target_radius)),
                         std::max(steps(source_radius), steps(target_radius)), distance_squared};
    const auto [entry, fresh] = known_.try_emplace(key, -1);
    if (!fresh) return entry->second;
    const double radius = static_cast<double>(key[1]) / kRadiusSteps;
    const double reach = std::sqrt(distance_squared) - static_cast<double>(key[0]) / kRadiusSteps;
    if (radius > kSlowestRatio * reach || std::abs(k_) * radius > highest_) return -1;
    // Where waves decay, the results are only as large as the nearest sources make them, and the
    // terms of a pair that might be nearer must not drown them in round-off.
    if (k_.imag() * (gap_ - reach + radius) > std::log(tolerance_ / 1e-15)) return -1;
    const int degree = least_degree(radius, reach);
    return entry->second = degree <= highest_ ? degree : -1;
  }

 private:
  int least_degree(double radius, double reach) {
    auto& regular = regular_[radius];
    if (regular.empty()) regular = kind_.regular_squares(k_, radius, highest_ + 1);
    auto& singular = singular_[reach];
    if (singular.empty()) singular = kind_.singular_squares(k_, reach, highest_ + 1);
    const Extended allowed =
        tolerance_ * std::exp(-Extended(k_.imag()) * std::max(gap_, reach - radius));
    const double rate = 1 / reach + std::abs(k_);
    const auto too_large = [&](int n) {
      // A derivative multiplies term n by about n / radius in the box and by n / reach outside it,
      // against `rate` in the kernel. A kernel has at most one on each side.
      const double inside = derivatives_ > 0 ? std::max(1.0, n / (radius * rate)) : 1;
      const double outside = derivatives_ > 1 ? std::max(1.0, n / (reach * rate)) : 1;
      return regular[n] * singular[n] * (inside * inside * outside * outside) > allowed * allowed;
    };
    // Terms fall from n = |k| radius on.
    int n = std::max(kLeastDegree, static_cast<int>(std::ceil(std::abs(k_) * radius)));
    while (n <= highest_ && too_large(n + 1)) ++n;
    while (n > kLeastDegree && !too_large(n)) --n;
    return n;
  }

  static constexpr int kLeastDegree = 2;
  /// No tolerance needs a degree further above |k|, since kSlowestRatio to this power is 1e-26.
  static constexpr int kMostBeyondWaves = 110;

  const ExpansionKind& kind_;
  Complex k_;
  double gap_;
  int derivatives_;
  double tolerance_;
  int highest_;
  std::map<std::array<int, 3>, int> known_;
  std::map<double, std::vector<Extended>> regular_;
  std::map<double, std::vector<Extended>> singular_;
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
  std::vector<double> otherwise(model.kind().highest_degree + 1);
  for (const auto& [pair, direct_cost] : candidates) {
    if (pair.degree >= 0) otherwise[pair.degree] += std::min(direct_cost, split_cost);
  }
  LevelInteractions trial;
  int best = -1;
  double best_gain = 0;
  double saved = 0;
  for (int cap = 0; cap < std::ssize(otherwise); ++cap) {
    if (otherwise[cap] == 0) continue;
    saved += otherwise[cap];
    const double gain = saved - assign_degrees(trial, candidates, cap, sources, targets, model);
    if (gain > best_gain) std::tie(best, best_gain) = std::pair(cap, gain);
  }
  return best;
}

Candidate candidate_of(Index s, const Box& source, Index t, const Box& target,
                       DegreeChooser& chooser, const CostModel& model) {
  constexpr Index kMostLanes = 8;
  FarPair pair{.source = s, .target = t};
  for (int c = 0; c < 3; ++c) pair.offset[c] = target.cell[c] - source.cell[c];
  pair.degree = chooser.degree(source.radius, target.radius, pair.distance_squared());
  const Index padded_targets = kMostLanes * ceil_div(target.points.size(), kMostLanes);
  const auto direct = static_cast<double>(source.points.size() * padded_targets);
  const double expansions = model.multipole(source, pair.degree) + model.local(target, pair.degree);
  if (model.translation(pair.degree) + expansions / model.kind().pairs_of_a_box >= direct)
    pair.degree = -1;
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
  const ExpansionKind& kind = shape.kind();
  const int typical_degree =
      DegreeChooser(kind, 0, 0, derivatives, tolerance).degree(0.75, 0.75, 6);
  // Moments about a far origin cancel, which costs a bit on each level.
  constexpr double kRoundOff = 4e-16;
  constexpr int kLevelsAtAnyTolerance = 12;
  const int deepest = shape.moments ? std::clamp(std::ilogb(tolerance / kRoundOff),
                                                 kLevelsAtAnyTolerance, root.deepest())
                                    : root.deepest();

  const double gap = sampled_gap(sources.points(), targets.points());

  Interactions result;
  BoxPairs pairs{{0, 0}};
  for (int depth = 0; !pairs.empty(); ++depth) {
    DegreeChooser chooser(kind, shape.wavenumber * root.edge_at(depth), gap / root.edge_at(depth),
                          derivatives, tolerance);
    const double split_degree = std::max(typical_degree, 12) +
                                kind.split_waves * std::abs(shape.wavenumber) * root.edge_at(depth);
    const double worth_splitting =
        kind.split_translations *
        model.translation(static_cast<int>(std::min<double>(split_degree, kind.highest_degree)));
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
      } else if (direct_cost > worth_splitting && depth < deepest &&
                 pair.distance_squared() < kind.farthest_split) {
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
