#include "solve/fields.h"

namespace zq {

Field PointSources::net_strength() const {
  Field net(strengths.size() / positions.size());
  for (std::size_t k = 0; k < strengths.size(); ++k) net[k % net.size()] += strengths[k];
  return net;
}

Field source_field(const Kernel& kernel, const PointSources& sources, const Cloud& targets) {
  const KernelSum sum({kernel}, {{sources.positions, {}}, {}}, {targets, {}}, {Summation::direct});
  return sum.apply({&sources.strengths, 1});
}

}  // namespace zq
