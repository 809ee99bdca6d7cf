#pragma once

#include <deque>

#include "correction/graded/graded_rule.h"
#include "correction/refined/last_level.h"
#include "correction/refined/level_blocks.h"
#include "geometry/interpolation/atlas.h"

namespace zq {

/// The order and the scheme that suit a tolerance, where the choice leaves them open. Refuses a
/// scheme that cannot be refined.
ZetaChoice refined_choice(ZetaChoice choice, int dimension, double tolerance);

/// Whether a rule for its nodes would be refused, once its cells are longer by a factor.
bool too_slender_to_refine(const Body& body, double growth);

/// Splits rising nodes into groups that share most of their finer tiles, and so should share a
/// cache. A group lists places among the nodes.
std::vector<std::vector<Index>> node_groups(const Boundary& boundary,
                                            const std::vector<Index>& nodes);

/// The corrections to the punctured sum that meet a demand, at nodes and at any other points. A
/// smooth body's come from local refinement, and those of a curve with corners from the graded
/// rule. Safe to call from several threads, each with its own cache.
class LocalRule {
 public:
  /// Without a rule for the last level, a node gets only what the other bodies need.
  LocalRule(std::shared_ptr<const Atlas> atlas, std::vector<Kernel> kernels, const Demand& demand,
            const std::optional<ZetaChoice>& last_level);

  /// The same rule for another demand.
  [[nodiscard]] LocalRule with(const Demand& demand) const;

  [[nodiscard]] const Atlas& atlas() const { return *plan_->atlas; }
  [[nodiscard]] const std::vector<Kernel>& kernels() const { return plan_->kernels; }
  [[nodiscard]] const ErrorModel& model(std::size_t body) const { return models_[body]; }

  /// Of the nearest edge between corners, if that needs a correction.
  [[nodiscard]] std::optional<GradedRule::Location> locate_edge(const Vec3& point) const;

  struct Outcome {
    bool refined = false;
    /// Expected of the last level, relative to the size of the kernels' terms.
    double error = 0;
    /// The node that the sum must leave out, or -1.
    Index puncture = -1;
    /// Ranks targets whose errors are expected to be equal: the levels on other bodies than their
    /// own, and beside a corner the halvings of the step.
    double depth = 0;
  };
  /// The nodes must rise, and lie on one body.
  std::vector<Outcome> correct_nodes(std::span<const Index> nodes, TileCache& cache,
                                     Sink& sink) const;
  /// The point must lie off the boundary.
  Outcome correct_point(const GradedTarget& target, TileCache& cache, Sink& sink) const;

 private:
  /// Kernels that share their radial functions, and the window of the first.
  struct Family {
    KernelGroup medium;
    RadialRoutine radials;
    std::vector<std::size_t> members;
  };

  struct Plan {
    std::shared_ptr<const Atlas> atlas;
    std::vector<Kernel> kernels;
    std::vector<Family> families;
    std::vector<LevelRoutine> routines;
    int order = 0;
    /// Empty for a body with corners.
    std::deque<std::optional<LastLevel>> last_levels;
    std::optional<GradedRule> graded;
  };

  void set_demand(const Demand& demand);
  void add_pass(const Family& family, const LevelPass& pass, std::span<const TileView> views,
                std::size_t body, Sink& sink) const;
  void add_levels(const Telescope& telescope, std::size_t body, const Vec3& normal, TilePoint hole,
                  Sink& sink) const;
  /// The smooth ones.
  [[nodiscard]] BodyList bodies_near(const Ball& targets) const;
  /// Adds these smooth bodies, and all that have corners. The target is a `node` of some other
  /// smooth body or of any with corners, or with -1 a point off the boundary.
  Outcome add_bodies(const GradedTarget& target, const BodyList& bodies, Index node,
                     TileCache& cache, Sink& sink) const;

  std::shared_ptr<const Plan> plan_;
  std::vector<ErrorModel> models_;
  int extra_levels_ = 0;
  /// Null without patches.
  std::shared_ptr<const GradedRule::Scope> scope_;
};

}  // namespace zq
