#include "correction/offer.h"

namespace zq {

RuleOffer::RuleOffer(const Boundary& boundary)
    : fixed(!boundary.has_sphere() && !boundary.has_edges()),
      graded(boundary.has_patches()),
      nested(!boundary.has_sphere()) {}

}  // namespace zq
