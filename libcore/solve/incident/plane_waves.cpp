#include "solve/incident/plane_waves.h"

#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/threads.h"

namespace zq {

void PlaneWaves::polarize(std::vector<Components> given) {
  // Up to the first share, a part along the wave may be the rounding of typed digits.
  constexpr double kRefusedShare = 1e-3;
  constexpr double kNotableShare = 1e-12;
  if (given.size() == 1) given.resize(directions.size(), given.front());
  if (std::ssize(given) != directions.size()) {
    throw InputError("{} has {} rows; give one for all waves, or one for each of the {}",
                     Setting::polarization, given.size(), directions.size());
  }
  double largest = 0;
  for (Index k = 0; k < directions.size(); ++k) {
    const Components whole = given[k];
    const double size = largest_size({whole.begin(), whole.end()});
    drop_normal_part(given[k].data(), 1, directions[k]);
    if (!(size > 0 && size <= limits::kLargestCoordinate))
      throw InputError("the {} of wave {} is zero, or overflows", Setting::polarization, k + 1);
    const double share =
        relative_error({given[k].begin(), given[k].end()}, {whole.begin(), whole.end()});
    if (share > kRefusedShare) {
      throw InputError("the {} of wave {} has a part along its direction; E must lie across that",
                       Setting::polarization, k + 1);
    }
    largest = std::max(largest, share);
  }
  if (largest > kNotableShare)
    warn("a share of {:.0e} of the {} lies along the wave's direction, and is dropped", largest,
         Setting::polarization);
  amplitudes = std::move(given);
}

PlaneWaves PlaneWaves::select(const std::vector<Index>& columns) const {
  PlaneWaves some(directions.select(columns));
  for (std::size_t k = 0; !amplitudes.empty() && k < columns.size(); ++k)
    some.amplitudes.push_back(amplitudes[columns[k]]);
  return some;
}

void PlaneWaves::check(const Boundary&, const Regions&, const Problem& problem) const {
  if (!has_waves(problem.pde) || problem.side != Side::exterior) {
    throw InputError("{} is for scattering, with {} helmholtz or maxwell, and {} exterior",
                     Setting::plane_wave, Setting::pde, Setting::side);
  }
}

PlaneRay PlaneWaves::ray(Index column, Complex index, Complex contrast) const {
  Components direction = as_complex(directions[column]);
  for (Complex& part : direction) part *= index;
  return PlaneRay::of(direction, amplitudes.empty() ? Components{1} : amplitudes[column], contrast);
}

Columns PlaneWaves::at(const Kernel& single, const Cloud& targets, Range columns,
                       bool magnetic) const {
  std::vector<PlaneRay> rays(columns.size());
  for (Index c = 0; c < columns.size(); ++c) rays[c] = ray(columns.first + c);
  return sum_of_rays([&](const Vec3&, Index c) { return std::span(&rays[c - columns.first], 1); },
                     single.wavenumber, single.signature.rows, targets, columns, magnetic);
}

SharedIncident PlaneWaves::likeness(const Ball& ball, Complex own_wavenumber,
                                    Complex other_wavenumber) const {
  // The waves must not overflow on their way from the origin.
  constexpr double kMostDecays = 100;
  if ((own_wavenumber + other_wavenumber).imag() * length(ball.centre) > kMostDecays)
    return nullptr;
  const auto waves = std::make_shared<PlaneWaves>(directions);
  for (Index c = 0; c < directions.size(); ++c)
    waves->amplitudes.push_back({std::exp(Complex(0, 1) * (own_wavenumber - other_wavenumber) *
                                          dot(directions[c], ball.centre))});
  return waves;
}

Columns sum_of_rays(const RaysAt& rays, Complex wavenumber, Index components, const Cloud& targets,
                    Range columns, bool magnetic) {
  const auto phase = [&](const PlaneRay& ray, const Vec3& way) {
    return times(Complex(0, 1) * wavenumber,
                 ray.direction[0] * way[0] + ray.direction[1] * way[1] + ray.direction[2] * way[2]);
  };
  Columns values = Columns::zeros(targets.size() * components, columns.size());
  parallel_pieces(targets.size(), kTargetsAPiece, [&](Range piece) {
    for (Index n = piece.first * columns.size(); n < piece.last * columns.size(); ++n) {
      const auto [k, c] = std::div(n, columns.size());
      for (const PlaneRay& ray : rays(targets.points[k], columns.first + c)) {
        Complex wave = std::exp(phase(ray, targets.points[k]));
        if (!targets.normals.empty()) wave *= phase(ray, targets.normals[k]);
        for (Index i = 0; i < components; ++i)
          values.row(k * components + i)[c] +=
              times(wave, (magnetic ? ray.magnetic : ray.amplitude)[i]);
      }
    }
  });
  return values;
}

}  // namespace zq
