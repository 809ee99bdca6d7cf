#pragma once

#include <functional>

#include "geometry/bodies/boundary.h"
#include "geometry/symmetry/congruence.h"
#include "operators/operator_settings.h"

namespace zq {

/// Groups of a boundary's bodies that are moved copies of the first. Whatever is made for that one,
/// as a boundary of its own, serves them all: their fields go through it as further columns.
class Lookalikes {
 public:
  /// The groups that hold any of the targets, which rise, sorted into classes. Only lone bodies
  /// whose nodes are all targets are compared, if the settings let their rows be shared.
  static std::vector<Lookalikes> among(const Boundary& boundary,
                                       const std::vector<BodyList>& groups,
                                       const std::vector<Index>& targets,
                                       std::span<const Kernel> kernels,
                                       const OperatorSettings& settings);

  [[nodiscard]] Index count() const { return std::ssize(members_); }
  [[nodiscard]] const Boundary& first() const { return first_; }
  /// The targets among the nodes of first(); empty for all of its first period.
  [[nodiscard]] const std::vector<Index>& own_targets() const { return own_targets_; }
  /// The first member's nodes, and the places of its targets in their list.
  [[nodiscard]] const std::vector<Index>& sources() const { return members_.front().sources; }
  [[nodiscard]] const std::vector<Index>& places() const { return members_.front().places; }
  /// For first(), from those for the whole boundary.
  [[nodiscard]] OperatorSettings narrowed(OperatorSettings settings, const Boundary& whole) const;

  /// Takes densities on first(), and adds to the values of each output there.
  using Sum = std::function<void(std::span<const Columns>, std::vector<Columns>&)>;
  /// Adds such a sum within each member, from the densities at all nodes to the values at all
  /// targets.
  void add_results(const KernelGroup& group, std::span<const Columns> densities, const Sum& sum,
                   std::vector<Columns>& values) const;

 private:
  struct Member {
    BodyList bodies;
    std::vector<Index> sources{};
    std::vector<Index> places{};
    /// From the first member to this one.
    Rotation rotation = kNoRotation;
  };
  Lookalikes(const Boundary& whole, Member member, const std::vector<Index>& targets);

  /// A scalar or vector field, as the first member sees each member's part.
  [[nodiscard]] Columns gathered(const Columns& field, Index components) const;
  void add_scattered(const Columns& values, Index components, Columns& all) const;

  Boundary first_;
  std::vector<Index> own_targets_;
  std::vector<Member> members_;
};

}  // namespace zq
