#include "solve/fields.h"

#include "support/threads.h"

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

Columns plane_waves(const Boundary& boundary, Complex wavenumber, const Vectors& directions,
                    bool normal_derivative) {
  constexpr Index kNodesAPiece = 256;
  const Complex rate = Complex(0, 1) * wavenumber;
  Columns waves = Columns::zeros(boundary.nodes(), directions.size());
  parallel_pieces(boundary.nodes(), kNodesAPiece, [&](Range nodes) {
    for (Index node = nodes.first; node < nodes.last; ++node) {
      for (Index c = 0; c < waves.count; ++c) {
        Complex& wave = waves.row(node)[c];
        wave = std::exp(rate * dot(directions[c], boundary.points()[node]));
        if (normal_derivative) wave *= rate * dot(directions[c], boundary.normals()[node]);
      }
    }
  });
  return waves;
}

}  // namespace zq
