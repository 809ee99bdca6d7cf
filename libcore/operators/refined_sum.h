#pragma once

#include "correction/refined/local_rule.h"
#include "operators/value_sink.h"
#include "summation/kernel_sum.h"

namespace zq {

/// Where a potential is wanted: at some of the boundary's nodes, which rise, or else at points.
struct Places {
  std::vector<Index> nodes{};
  Cloud points{};
  /// A point on a body, or just beyond it, gets the limit from outside (1) or inside (-1) it;
  /// without these, their mean.
  std::vector<int> sides{};
  /// Whether the points are known to lie on the boundary.
  bool on_boundary = false;

  [[nodiscard]] Index size() const { return nodes.empty() ? points.size() : std::ssize(nodes); }
  /// The indices must rise.
  [[nodiscard]] Places select(const std::vector<Index>& indices) const;
};

/// A check's tolerance is this much smaller, so that its own error hardly counts in the difference.
inline constexpr double kStricter = 30;

/// A punctured sum plus the corrections of a LocalRule, for one potential without its constant. It
/// makes no rows: densities are interpolated where the corrections need them.
class RefinedSum {
 public:
  /// The tolerance is relative to the size of the kernels' terms. Without a rule for the last
  /// level, it serves no nodes.
  RefinedSum(const std::shared_ptr<const Atlas>& atlas, const Densities& densities,
             double tolerance, const std::optional<ZetaChoice>& last_level);

  /// Keeps the working grid.
  void tighten(double tolerance);

  struct Result {
    Columns values;
    /// For each place, 0 if the plain sum or a short row serves it.
    std::vector<char> refined;
    /// Ranks the places by how likely they are to have the largest error.
    std::vector<double> suspicion;
    /// Ranks those that it leaves equal.
    std::vector<double> depths;
    /// As ValueSink has them, over all places.
    std::vector<double> graded_sizes;
    /// The error that a place where refinement ended too soon may have.
    double unfinished = 0;
    /// Whether the plain sum was the fast one.
    bool fast = false;
    /// The largest factor by which nearness to a body raises round-off.
    double noise = 1;
  };
  [[nodiscard]] Result at(const Places& places, const SumSettings& sum) const {
    return at(rule_, places, sum);
  }
  /// By the direct sum, wider windows and one level more.
  [[nodiscard]] Columns strictly_at(const Places& places) const;

 private:
  [[nodiscard]] Result at(const LocalRule& rule, const Places& places,
                          const SumSettings& sum) const;
  [[nodiscard]] Result at_nodes(const LocalRule& rule, const std::vector<Index>& nodes,
                                const SumSettings& sum) const;
  [[nodiscard]] Result at_points(const LocalRule& rule, const Places& places,
                                 const SumSettings& sum) const;
  [[nodiscard]] Result plain_sum(Targets targets, SumSettings sum) const;

  Boundary boundary_;
  WorkingGrid grid_;
  LocalRule rule_;
  FineDensities densities_;
};

}  // namespace zq
