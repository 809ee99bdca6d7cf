#include "digits.h"

#include "chosen.h"
#include "command.h"
#include "flag_groups.h"
#include "geometry/resolution.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr int kDefaultDigits = 8;

const char* advice(Estimate::Cause cause) {
  switch (cause) {
    case Estimate::Cause::quadrature:
      return "round-off or a tolerance limits the sums. Ask for fewer digits, leave out "
             "--tolerance and --order, or move the shape near the origin";
    case Estimate::Cause::rows:
      return "the given correction falls short. Leave out --correction, or make it with more "
             "--digits";
    case Estimate::Cause::cancellation:
      return "the values are far smaller than their terms, which cancel, as at a low frequency. "
             "Ask for fewer digits, or take the large terms out";
    case Estimate::Cause::shape:
      return "the grid does not resolve the shape. Give it more nodes, and points with all their "
             "digits";
    case Estimate::Cause::data:
      return "the data are rough on this grid. Give them on more nodes, and with all their digits";
    case Estimate::Cause::transposed_data:
      return "the data are rough, and look transposed. Write them with u running fastest";
    case Estimate::Cause::solution:
      return "the grid does not resolve the solution. Give it more nodes";
    case Estimate::Cause::conditioning:
      break;
  }
  return "the problem is ill-conditioned, as near a resonance or at a low frequency. Change "
         "--wavenumber, or ask for fewer digits";
}

}  // namespace

std::optional<Digits> digits_of(const Settings& flags, const Boundary& boundary, bool by_default) {
  const Choices choices = choices_of(flags);
  const bool fixed = flags.has("--order") || flags.has("--scheme") || flags.has("--adaptive") ||
                     flags.has("--correction");
  if (flags.has("--adaptive") && !choices.digits &&
      (boundary.dimension() == 2 || boundary.has_sphere()))
    warn("--adaptive has no effect on curves and spheres");
  if (!choices.digits &&
      (!by_default || fixed || std::ranges::any_of(boundary.bodies(), too_slender_to_refine)))
    return std::nullopt;
  if (flags.has("--adaptive")) warn("--adaptive has no effect with --digits");
  Digits digits{choices.digits.value_or(kDefaultDigits), choices.digits.has_value(), {}};
  // A looser tolerance lowers the default aim.
  if (const auto loosest = std::max(choices.tolerance, choices.sum_tolerance);
      loosest && !digits.asked)
    digits.count = std::min(digits.count, static_cast<int>(1e-9 - std::log10(*loosest)));
  digits.accuracy = chosen_accuracy(choices, digits.count);
  digits.accuracy.correction = correction_settings(flags, Scheme::automatic);
  // What --tolerance promises of near targets holds by default too, and on a curve more costs
  // little.
  if (!digits.asked && (boundary.dimension() == 2 || flags.has("--targets") || choices.tolerance))
    digits.accuracy.loosest_pass =
        choices.tolerance.value_or(SumSettings().tolerance) / (boundary.dimension() == 2 ? 100 : 1);
  return digits;
}

std::string shortfall(const Estimate& estimate, const Digits& digits) {
  if (estimate.error <= digits.accuracy.tolerance) return "";
  const double reached = estimate.error < 1 ? std::floor(-std::log10(estimate.error)) : 0;
  return fmt::format("{:.0f} of {} digits were reached, with an estimated error of {:.1e}: {}",
                     reached, digits.count, estimate.error, advice(estimate.cause));
}

void judge(const Estimate& estimate, const Digits& digits) {
  run_statistics() = {estimate.error, estimate.refined_rows};
  const std::string message = shortfall(estimate, digits);
  if (message.empty()) return;
  if (digits.asked) throw NotReached("only {}", message);
  warn("only {}", message);
}

void warn_if_unresolved(const Boundary& boundary, const std::optional<Digits>& digits) {
  const bool refined = digits || boundary.has_sphere();
  for (const Body& body : boundary.bodies()) {
    Resolution resolution = measure_resolution(body);
    if (refined) {
      resolution.largest_turn = 0;
      if (resolution.contact && !(body.closed() && crosses_itself(body)))
        resolution.contact.reset();
    }
    const std::string fault = resolution_fault(body, resolution, refined);
    if (!fault.empty())
      send_warning(boundary.bodies().size() == 1
                       ? fault
                       : fmt::format("body {}: {}", &body - boundary.bodies().data(), fault));
  }
  if (const auto pair = refined ? std::nullopt : near_bodies(boundary)) {
    warn(
        "body {} comes within 3 steps of body {}, where a fixed rule loses its digits; pass "
        "--digits",
        (*pair)[0], (*pair)[1]);
  }
}

}  // namespace zq
