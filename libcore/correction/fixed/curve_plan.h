#pragma once

#include "correction/fixed/scheme.h"

namespace zq {

/// One rule for all kernels on a curve. Each radial function splits into
///   pole / r^2 - L(r) log r + smooth(r),
/// so that each term has an algebraic part, a logarithmic part and a diagonal limit.
struct CurvePlan {
  CurvePlan(const SchemeRequest& request, bool alternating);

  struct TermPlan {
    Term term;
    Complex coefficient;

    /// The algebraic part is numerator / r^power. It is |t|^-2, 1 / t or 1 times a smooth function,
    /// and these are the weights for that, on -K, ..., K; empty without such a part.
    double power = 0;
    std::vector<double> pole_weights;
    /// The coefficients of (1 + B)^(-power / 2) that count, with r^2 = Q (1 + B). If empty, the
    /// power itself is taken.
    std::vector<double> bend_series;
    /// Whether the rule on every other node takes the algebraic part instead.
    bool alternating = false;

    bool logarithmic = false;
    /// L(0) and smooth(0).
    Complex log_factor = 0;
    Complex smooth = 0;
  };

  SchemeRequest request;
  /// 0 if no kernel has waves.
  Complex wavenumber = 0;
  std::vector<std::vector<TermPlan>> terms;
  std::vector<Stencil> stencils;
  Stencil samples;
  std::vector<double> log_weights;
  /// The central first difference that gives the curvature from the tangents.
  std::vector<double> derivative_weights;
};

}  // namespace zq
