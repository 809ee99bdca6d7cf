#pragma once

#include "correction/fixed/scheme.h"
#include "rules/moment_fit.h"
#include "zeta/wigner_plan.h"

namespace zq {

/// Theorem 4 of the paper for a list of kernels, arranged so that they share their lattice sums,
/// their weights and their samples of the geometry.
struct UnifiedPlan {
  explicit UnifiedPlan(const SchemeRequest& request);

  /// One term's table of weights.
  struct Table {
    RuleTerm term;
    const MomentFit* fit = nullptr;
    /// Where the limits of each degree start in the Wigner table.
    std::vector<int> limits;
    int first_weight = 0;
  };

  struct Rule {
    Singularity singularity;
    int order = 0;
    std::vector<Table> tables;
    int weight_count = 0;
    /// Weights for every node, to use instead of computing them.
    const std::vector<double>* supplied = nullptr;
  };

  /// A weight that multiplies (r^2 - Q)^m.
  struct Product {
    int weight = 0;
    int m = 0;
  };

  struct Point {
    Offset offset;
    int highest_m = 0;
    /// The products of all rules, and where each rule's end.
    std::vector<Product> products;
    std::vector<int> ends;
    /// For each kernel, the point's place in its stencil, or -1.
    std::vector<int> places;
  };

  /// What a kernel's term takes from the rules and the radial functions.
  struct TermUse {
    int rule = 0;
    bool slope = false;
    Complex coefficient;
    Complex diagonal;
  };

  SchemeRequest request;
  /// 0 if no kernel has waves.
  Complex wavenumber = 0;
  WignerPlan wigner;
  std::vector<Rule> rules;
  int weight_count = 0;
  std::vector<Stencil> stencils;
  Stencil samples;
  std::vector<Point> points;
  std::vector<std::vector<TermUse>> uses;
  /// The rule behind each row sum.
  std::vector<int> probes;

 private:
  int add_rule(Singularity singularity, int order, const SuppliedWeights* supplied);
  [[nodiscard]] Point describe_point(Offset offset) const;
};

}  // namespace zq
