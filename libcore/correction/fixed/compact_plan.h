#pragma once

#include "correction/fixed/scheme.h"
#include "geometry/interpolation/taylor_table.h"
#include "zeta/wigner_plan.h"

namespace zq {

/// The compact scheme for a list of kernels; share/doc/method/compact.md derives it.
struct CompactPlan {
  explicit CompactPlan(const SchemeRequest& request);

  /// The correction of f / r^p as a functional of the polynomial f, for degrees low, ..., high.
  struct Functional {
    Singularity singularity;
    int low = 0;
    int high = -1;
    std::vector<RuleTerm> terms;
    /// For each term, where the limits of degrees 2 k1, ..., 2 k2 start in the Wigner table.
    std::vector<std::vector<int>> limits;
  };

  struct TermUse {
    int functional = 0;
    /// The degrees of the numerator and the density that count, beyond the numerator's lowest.
    int depth = 0;
    /// The coefficient times the Taylor coefficients in r^2 of the radial function's even part.
    std::vector<Complex> radial;
    Complex diagonal;
  };

  /// A moment's share in the weight of a point in the first quadrant. The point's mirror images
  /// get it with the signs of the moment's monomial.
  struct Share {
    int moment = 0;
    double value = 0;
  };

  /// A point of the first quadrant, with its shares by parity (in u, plus twice that in v), and
  /// the places of its images in the same order; -1 for an image that is the point itself.
  struct Corner {
    std::array<std::vector<Share>, 4> shares;
    std::array<int, 4> places{};
  };

  struct KernelPlan {
    /// The highest degree of the moments.
    int degree = 0;
    std::vector<TermUse> uses;
    std::vector<Corner> corners;
  };

  SchemeRequest request;
  WignerPlan wigner;
  std::vector<Functional> functionals;
  std::vector<KernelPlan> kernels;
  std::vector<Stencil> stencils;
  Stencil samples;
  /// For the row sums.
  Functional probe;

  /// The depths that the shared series need; -1 for one that is not needed.
  int bend_depth = -1;
  int normal_depth = -1;
  int source_height_depth = -1;
  int wave_depth = -1;
  std::shared_ptr<const TaylorTable> taylor;

 private:
  Functional make_functional(Singularity singularity, int order);
  int find_functional(Singularity singularity);
  void add_kernel(const Kernel& kernel, int& taylor_degree);
};

}  // namespace zq
