#include "geometry/shapes/toroidal.h"

#include <map>

namespace zq {
namespace {

/// A term of both series at one phi: the factors of the cosine and the sine of m theta + phase.
struct Wave {
  int m = 0;
  double phase = 0;
  /// The phase's derivative in phi.
  double rate = 0;
  std::array<std::array<Graded, 2>, 2> factors{};
};

void add(Graded& sum, const Wave& wave, const std::array<Graded, 2>& factors, double c, double s) {
  const auto [cosine, sine] = factors;
  const double slope = sine.value * c - cosine.value * s;
  sum = {sum.value + cosine.value * c + sine.value * s,
         sum.du + wave.rate * slope + (cosine.du * c + sine.du * s), sum.dv + wave.m * slope};
}

std::vector<Wave> summed_by_m(const std::vector<Wave>& waves) {
  std::map<int, Wave> sums;
  for (const Wave& wave : waves) {
    Wave& sum = sums.try_emplace(wave.m, Wave{.m = wave.m}).first->second;
    const double c = std::cos(wave.phase);
    const double s = std::sin(wave.phase);
    for (int k = 0; k < 2; ++k) {
      add(sum.factors[k][0], wave, wave.factors[k], c, s);
      add(sum.factors[k][1], wave, wave.factors[k], -s, c);
    }
  }
  std::vector<Wave> summed;
  summed.reserve(sums.size());
  for (const auto& sum : sums) summed.push_back(sum.second);
  return summed;
}

}  // namespace

Shape::Frame cylindrical(double u, const Graded& r, const Graded& z) {
  const double c = std::cos(u);
  const double s = std::sin(u);
  return {{r.value * c, r.value * s, z.value},
          {r.du * c - r.value * s, r.du * s + r.value * c, z.du},
          {r.dv * c, r.dv * s, z.dv}};
}

std::function<std::array<Graded, 2>(double)> ToroidalSeries::at(double phi) const {
  std::vector<Wave> waves;
  waves.reserve(modes.size());
  for (const BoundaryMode& mode : modes) {
    const double rate = -static_cast<double>(mode.n) * periods;
    waves.push_back({mode.m,
                     rate * phi,
                     rate,
                     {{{{{mode.r_cos}, {mode.r_sin}}}, {{{mode.z_cos}, {mode.z_sin}}}}}});
  }
  return [waves = by_columns ? summed_by_m(waves) : waves](double theta) {
    std::array<Graded, 2> sums;
    for (const Wave& wave : waves) {
      const double c = std::cos(wave.m * theta + wave.phase);
      const double s = std::sin(wave.m * theta + wave.phase);
      for (int k = 0; k < 2; ++k) add(sums[k], wave, wave.factors[k], c, s);
    }
    return sums;
  };
}

Shape toroidal_boundary(ToroidalSeries series) {
  const int periods = series.periods;
  return {Shape::Kind::torus,
          [series = std::move(series)](double phi) {
            return [phi, line = series.at(phi)](double theta) {
              const auto [r, z] = line(theta);
              return cylindrical(phi, r, z);
            };
          },
          periods};
}

}  // namespace zq
