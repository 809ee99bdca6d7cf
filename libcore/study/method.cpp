#include "study/method.h"

namespace zq {

Evaluation Method::apply(const Boundary& boundary, const Kernel& kernel, const Field& density,
                         const std::vector<Index>& nodes) const {
  if (accuracy)
    return evaluate(std::make_shared<Atlas>(boundary), {{kernel}, {density}}, {.nodes = nodes},
                    *accuracy);
  return {CorrectedSum(boundary, {kernel}, fixed.operators, nodes).apply(density).values, {}};
}

}  // namespace zq
