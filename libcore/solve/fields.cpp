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

Columns Incident::at(const Kernel& single, const Cloud& targets) const {
  constexpr Index kTargetsAPiece = 256;
  const bool slope = !targets.normals.empty();
  if (!sources.positions.empty())
    return source_field(slope ? normal_derivative(single) : single, sources, targets);
  const Complex rate = Complex(0, 1) * single.wavenumber;
  Columns values = Columns::zeros(targets.size(), uniform ? 1 : directions.size());
  parallel_pieces(targets.size(), kTargetsAPiece, [&](Range piece) {
    for (Index k = piece.first; k < piece.last; ++k) {
      if (uniform) values.values[k] = -dot(*uniform, (slope ? targets.normals : targets.points)[k]);
      for (Index c = 0; c < directions.size(); ++c) {
        Complex& wave = values.row(k)[c];
        wave = std::exp(rate * dot(directions[c], targets.points[k]));
        if (slope) wave *= rate * dot(directions[c], targets.normals[k]);
      }
    }
  });
  return values;
}

}  // namespace zq
