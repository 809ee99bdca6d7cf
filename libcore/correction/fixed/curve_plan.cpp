#include "correction/fixed/curve_plan.h"

#include <algorithm>

#include "rules/line_rule.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

std::vector<double> weights_of_order(const LineSingularity& singularity, int order) {
  return line_weights(singularity, half_width_for(singularity, order));
}

void plan_pole(CurvePlan::TermPlan& plan, int order) {
  const int power = 2 + 2 * plan.term.inverse_squares;
  const int excess = power - plan.term.vanishing;
  plan.power = power;
  if (excess == 0) plan.pole_weights = {1};
  if (excess == 1) plan.pole_weights = weights_of_order({LineSingularity::cauchy}, order);
  if (excess == 2) plan.pole_weights = weights_of_order({LineSingularity::power, 2}, order);
  for (int m = 0; m <= excess; ++m) plan.bend_series.push_back(binomial(-plan.power / 2, m));
}

/// From the ascending series of H_0 and H_1.
void plan_logarithm(CurvePlan::TermPlan& plan, const Kernel& kernel) {
  const bool slope = plan.term.radial == Radial::slope;
  plan.logarithmic = !slope || kernel.complex();
  const auto log_factor = [&](Complex k) { return slope ? k * k / 2.0 : 1.0; };
  plan.log_factor = kernel.of_medium(plan.term.radial, log_factor);
  if (!kernel.complex()) return;
  plan.smooth = kernel.of_medium(plan.term.radial, [&](Complex k) {
    const Complex constant = Complex(-std::numbers::egamma, kPi / 2) - std::log(k / 2.0);
    return log_factor(k) * (constant + (slope ? 0.5 : 0.0));
  });
}

}  // namespace

CurvePlan::CurvePlan(const SchemeRequest& scheme_request, bool alternating)
    : request(scheme_request),
      wavenumber(wavenumber_of(request.kernels)),
      log_weights(weights_of_order({LineSingularity::log}, request.order)),
      derivative_weights(line_weights({LineSingularity::cauchy}, limits::kHalfWidth)) {
  samples = line_stencil(-limits::kHalfWidth, limits::kHalfWidth);
  const Index nodes = request.body->nodes();
  if (alternating && nodes % 2 != 0)
    throw InputError("{} alternating needs an even N, and N is {}", Setting::scheme, nodes);
  if (alternating && nodes * nodes > limits::kDenseEntries) {
    throw InputError("{} alternating is dense, and N = {} is above the limit of {} entries",
                     Setting::scheme, nodes, limits::kDenseEntries);
  }
  for (const Kernel& kernel : request.kernels) {
    const bool dense = alternating && kernel.hypersingular();
    std::size_t width = 1;
    std::vector<TermPlan>& plans = terms.emplace_back();
    for (const Term& term : kernel.terms) {
      TermPlan& plan = plans.emplace_back();
      plan.term = term;
      plan.coefficient = kernel.coefficient(term);
      if (term.radial == Radial::power) {
        // The weights take the numerator as it is, and not over its leading power.
        plan.term.vanishing = 0;
        plan.power = kernel.chosen.power;
        plan.pole_weights = weights_of_order(
            {LineSingularity::power, plan.power, kernel.chosen.offset}, request.order);
      } else {
        if (term.radial == Radial::slope && !kernel.difference) plan_pole(plan, request.order);
        plan_logarithm(plan, kernel);
      }
      plan.alternating = dense && term.radial == Radial::slope;
      width = std::max(
          {width, dense ? 1 : plan.pole_weights.size(), plan.logarithmic ? log_weights.size() : 1});
    }
    const int reach = static_cast<int>(width / 2);
    const int half = static_cast<int>(nodes / 2);
    stencils.push_back(dense && half > reach ? line_stencil(1 - half, half)
                                             : line_stencil(-reach, reach));
  }
}

}  // namespace zq
