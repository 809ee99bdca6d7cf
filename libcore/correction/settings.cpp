#include "correction/settings.h"

#include "rules/line_rule.h"
#include "rules/surface_rule.h"
#include "support/error.h"

namespace zq {

const std::vector<std::string>& scheme_names() {
  static const std::vector<std::string> names{"unified", "compact", "alternating", "auto"};
  return names;
}

std::string scheme_name(Scheme scheme) {
  return scheme == Scheme::graded ? "graded" : scheme_names()[static_cast<int>(scheme)];
}

ZetaChoice ZetaChoice::resolved(int dimension) const {
  ZetaChoice result = *this;
  if (scheme == Scheme::automatic)
    result.scheme = dimension == 2 ? Scheme::unified : Scheme::compact;
  if (dimension == 2) {
    if (scheme == Scheme::compact) {
      throw InputError("{} compact is for surfaces; on a curve use unified or alternating",
                       Setting::scheme);
    }
    result.order = order.value_or(kDefaultCurveOrder);
    check_curve_order(*result.order);
  } else {
    if (scheme == Scheme::alternating) {
      throw InputError("{} alternating is for curves; on a surface use unified or compact",
                       Setting::scheme);
    }
    result.order = surface_order(order.value_or(kDefaultSurfaceOrder));
  }
  return result;
}

}  // namespace zq
