#include "solve/fields.h"

#include <map>

namespace zq {

Field PointSources::net_strength() const {
  Field net(strengths.size() / positions.size());
  for (std::size_t k = 0; k < strengths.size(); ++k) net[k % net.size()] += strengths[k];
  return net;
}

Field source_field(const Kernel& kernel, const PointSources& sources, const Cloud& targets) {
  std::map<Vec3, double> numbers;
  for (Index k = 0; k < sources.positions.size(); ++k) numbers.emplace(sources.positions[k], k);
  std::vector<double> punctures(targets.size(), -1);
  for (Index k = 0; k < targets.size(); ++k) {
    if (const auto own = numbers.find(targets.points[k]); own != numbers.end())
      punctures[k] = own->second;
  }
  const KernelSum sum({kernel}, {{sources.positions, {}}, {}}, {targets, std::move(punctures)},
                      {Summation::direct});
  return sum.apply({&sources.strengths, 1});
}

}  // namespace zq
