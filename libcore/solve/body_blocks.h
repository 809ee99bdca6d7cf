#pragma once

#include <deque>
#include <functional>

#include "geometry/symmetry/congruence.h"
#include "solve/regions.h"
#include "support/dense_algebra.h"

namespace zq {

/// A preconditioner: the inverse of each body's own matrix, as if the body were alone. Congruent
/// bodies share one factorisation.
class BodyBlocks {
 public:
  /// Sorts the bodies with a solution outside them into classes of like ones, and gives up once
  /// `affordable` refuses the sizes of their matrices.
  static std::optional<BodyBlocks> plan(
      const Boundary& boundary, const Space& space, const Regions& regions,
      const std::function<bool(std::span<const Index> sizes)>& affordable);

  /// Call once before solve(). A singular block is left out.
  void factorise(const std::function<Columns(std::size_t body)>& own_matrix);
  /// The rows of other bodies stay as they are.
  [[nodiscard]] Columns solve(Columns x) const;

 private:
  struct Member {
    std::size_t body = 0;
    std::vector<Index> rows;
    /// From the first member to this one.
    Rotation rotation = kNoRotation;
  };
  struct Class {
    std::vector<Member> members;
    /// Among a member's rows, the first of each vector.
    std::vector<Index> vectors{};
    std::optional<Factorisation> factors{};
  };

  void turn(const Class& own, Columns& all, bool back) const;

  Index dimension_ = 3;
  std::vector<Class> classes_;
};

}  // namespace zq
