#pragma once

#include "operators/plan.h"
#include "solve/system.h"

namespace zq {

/// The entries of all factors that are kept, which take 1 GB.
inline constexpr double kMostFactorEntries = 1 << 26;

/// The inverse of a system's matrix, or of a part of it, from LU factors. Where those are singular,
/// it leaves a vector as it is.
class Inverse {
 public:
  Inverse() = default;
  virtual ~Inverse() = default;
  Inverse(const Inverse&) = delete;
  Inverse& operator=(const Inverse&) = delete;

  /// It may leave out a part of each column whose 2-norm is `negligible`; without any, nothing.
  virtual Columns solve(Columns x, std::span<const double> negligible) = 0;
};

Modes modes_of_unknown(const Symmetry& symmetry, const System& system);

/// Of a system's matrix, whose rows may have been scaled. If the plan has a symmetry, each share of
/// the unknown's Modes has factors of its own, which are made when a solve first needs them.
/// `real` says whether the matrix is.
std::unique_ptr<Inverse> factors_of(Plan& plan, const System& system, const Operator& matrix,
                                    bool real);

/// A preconditioner: for each class of like bodies, their rows and the inverse of the first one's
/// matrix, as if it were alone. The rows of other bodies stay as they are.
std::unique_ptr<Inverse> blocks_of(
    std::vector<std::pair<Copies, std::unique_ptr<Inverse>>> classes);

}  // namespace zq
