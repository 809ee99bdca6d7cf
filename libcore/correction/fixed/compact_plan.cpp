#include "correction/fixed/compact_plan.h"

#include <algorithm>

#include "rules/differences.h"

namespace zq {
namespace {

/// The weight at (mu, nu) that the moment of u^a v^b contributes through all products of Stirling
/// polynomials up to the total degree.
double stirling_share(const std::vector<StirlingTerm>& stirling, Offset point, int a, int b) {
  const auto factor = [&](int term, int power, int place) {
    const StirlingTerm& entry = stirling[term];
    return place > entry.reach ? 0
                               : static_cast<double>(entry.polynomial[power]) *
                                     entry.difference[entry.reach + place];
  };
  const int degree = static_cast<int>(stirling.size()) - 1;
  double share = 0;
  for (int i = a; i <= degree; i += 2) {
    for (int j = b; i + j <= degree; j += 2)
      share += factor(i, a, point.mu) * factor(j, b, point.nu);
  }
  return share;
}

std::vector<CompactPlan::Corner> interpolation_corners(const Stencil& stencil, int degree) {
  std::vector<StirlingTerm> stirling;
  for (int a = 0; a <= degree; ++a) stirling.push_back(stirling_term(a));
  std::vector<CompactPlan::Corner> corners;
  for (const Offset point : stencil) {
    if (point.mu < 0 || point.nu < 0) continue;
    CompactPlan::Corner& corner = corners.emplace_back();
    for (int image = 0; image < 4; ++image) {
      const bool flip_u = image % 2 == 1;
      const bool flip_v = image >= 2;
      const bool repeats = (flip_u && point.mu == 0) || (flip_v && point.nu == 0);
      corner.places[image] = repeats ? -1
                                     : position_in(stencil, {flip_u ? -point.mu : point.mu,
                                                             flip_v ? -point.nu : point.nu});
    }
    for (int total = 0, moment = 0; total <= degree; ++total) {
      for (int b = 0; b <= total; ++b, ++moment) {
        const double share = stirling_share(stirling, point, total - b, b);
        if (share != 0) corner.shares[(total - b) % 2 + 2 * (b % 2)].push_back({moment, share});
      }
    }
  }
  return corners;
}

/// cos(k r) = sum (-k^2 r^2)^n / (2n)!, and cos(k r) + k r sin(k r) has 1 - 2n times those terms.
std::vector<Complex> radial_series(const Kernel& kernel, const Term& term, int depth) {
  std::vector<Complex> series;
  Complex value = kernel.coefficient(term);
  for (int n = 0; n == 0 || (kernel.complex() && 2 * n <= depth); ++n) {
    const Complex power = kernel.of_medium(term.radial, [&](Complex k) {
      Complex product = 1;
      for (int factor = 0; factor < n; ++factor) product *= -k * k;
      return product;
    });
    series.push_back(value * power * (term.radial == Radial::slope ? 1.0 - 2 * n : 1.0));
    value /= (2.0 * n + 1) * (2 * n + 2);
  }
  return series;
}

}  // namespace

CompactPlan::CompactPlan(const SchemeRequest& scheme_request) : request(scheme_request) {
  // Terms with the same power share a functional, which starts at the lowest of their degrees.
  std::vector<Singularity> singularities = singularities_of(request.kernels);
  std::stable_sort(singularities.begin(), singularities.end(),
                   [](const Singularity& a, const Singularity& b) { return a.offset < b.offset; });
  for (const Singularity singularity : singularities) {
    if (find_functional(singularity) < 0)
      functionals.push_back(make_functional(singularity, request.order));
  }

  int taylor_degree = 1;
  for (const Kernel& kernel : request.kernels) add_kernel(kernel, taylor_degree);
  if (request.row_sums > 0) {
    probe = make_functional(kProbe, 2 * request.row_sums + 1);
    source_height_depth = std::max(source_height_depth, probe.high - probe.low);
  }
  normal_depth = std::max(normal_depth, source_height_depth);
  taylor_degree = std::max({taylor_degree, bend_depth + 2, source_height_depth + 2});
  taylor = std::make_shared<TaylorTable>(*request.body, taylor_degree);
}

CompactPlan::Functional CompactPlan::make_functional(Singularity singularity, int order) {
  Functional functional{
      singularity, 2 * singularity.offset, -1, surface_rule(order, singularity), {}};
  for (const RuleTerm& term : functional.terms)
    functional.limits.push_back(wigner.add(wigner_keys({term})));
  if (!functional.terms.empty()) functional.high = 2 * functional.terms[0].k2;
  bend_depth = std::max(bend_depth, functional.high - functional.low - 1);
  return functional;
}

int CompactPlan::find_functional(Singularity singularity) {
  const auto found =
      std::find_if(functionals.begin(), functionals.end(), [&](const Functional& functional) {
        return functional.singularity.power == singularity.power;
      });
  return found == functionals.end() ? -1 : static_cast<int>(found - functionals.begin());
}

void CompactPlan::add_kernel(const Kernel& kernel, int& taylor_degree) {
  KernelPlan& plan = kernels.emplace_back();
  for (const Term& term : kernel.terms) {
    const int functional = find_functional(kernel.singularity(term));
    const int depth = functionals[functional].high - term.vanishing;
    plan.uses.push_back(
        {functional, depth, radial_series(kernel, term, depth), kernel.smooth_diagonal(term)});
    plan.degree = std::max(plan.degree, depth + (depth & 1));
    // The heights d . n start at degree 2, and need the surface to one more degree than d does.
    const bool heights = term.vanishing >= 2;
    taylor_degree = std::max(taylor_degree, depth + (heights ? 2 : 1));
    if (kernel.signature.source_normal) normal_depth = std::max({normal_depth, depth, 0});
    if (kernel.signature.source_normal && heights)
      source_height_depth = std::max(source_height_depth, depth);
    if (kernel.complex()) wave_depth = std::max(wave_depth, depth);
  }
  stencils.push_back(diamond_stencil(0, plan.degree / 2));
  if (!kernel.signature.source_normal) samples = stencil_union(samples, stencils.back());
  plan.corners = interpolation_corners(stencils.back(), plan.degree);
}

}  // namespace zq
