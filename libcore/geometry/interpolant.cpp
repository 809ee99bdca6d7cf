#include "geometry/interpolant.h"

#include "geometry/interpolation.h"
#include "geometry/sphere.h"
#include "support/threads.h"

namespace zq {
namespace {

Basis basis_for(const Grid& grid, int axis, SplineChoice spline) {
  return grid.periodic ? Basis::splines(cover_of(grid).count(axis) * spline.factor, spline.width)
                       : Basis::lagrange(grid.count(axis), Basis::kMostWidth, false);
}

}  // namespace

SplineChoice SplineChoice::of(const Spectrum& spectrum, int axis, double allowed, int most_factor) {
  SplineChoice choice;
  if (spectrum.axes[axis].empty()) return choice;
  for (choice.factor = 1;; ++choice.factor) {
    const auto error = [&](double k) { return spline_error(k / choice.factor, choice.width); };
    for (choice.width = 10;
         choice.width < Basis::kMostWidth && spectrum.sum(axis, error) > allowed;)
      choice.width += 2;
    if (choice.width <= 12 || choice.factor == most_factor) return choice;
  }
}

Interpolant::Interpolant(const Grid& grid, std::vector<std::vector<double>> channels,
                         std::array<SplineChoice, 2> splines)
    : channels_(static_cast<int>(channels.size())),
      factors_{splines[0].factor, splines[1].factor},
      bases_{basis_for(grid, 0, splines[0]), basis_for(grid, 1, splines[1])},
      stride_(bases_[0].count() + 2 * kMargin),
      coefficients_(channels_ * bases_[1].count() * stride_) {
  const Grid cover = cover_of(grid);
  Grid fine = cover;
  fine.nu = bases_[0].count();
  fine.nv = bases_[1].count();
  // Two channels share each complex transform. Their first values would only add to its round-off.
  for (int c = 0; c < channels_; c += 2) {
    const int partner = std::min(c + 1, channels_ - 1);
    const Complex shift = grid.periodic ? Complex(channels[c][0], channels[partner][0]) : 0;
    Field values(grid.nodes());
    for (Index node = 0; node < grid.nodes(); ++node)
      values[node] = Complex(channels[c][node], channels[partner][node]) - shift;
    values = to_cover(values, grid);
    if (fine.nodes() != cover.nodes()) values = resample(values, cover, fine);
    for (int axis = 0; grid.periodic && axis < grid.axes(); ++axis) {
      const double step = 2 * kPi / static_cast<double>(fine.count(axis));
      values = filter(values, fine, axis, [&](Index mode) {
        const double frequency = step * static_cast<double>(mode);
        return frequency * factors_[axis] > splines[axis].band
                   ? 0
                   : 1 / bases_[axis].response(frequency);
      });
    }
    for (Index j = 0; j < fine.nv; ++j) {
      for (Index i = -kMargin; i < fine.nu + kMargin; ++i) {
        const Complex value = values[wrap(i, fine.nu) + fine.nu * j] + shift;
        coefficients_[(partner * fine.nv + j) * stride_ + kMargin + i] = value.imag();
        coefficients_[(c * fine.nv + j) * stride_ + kMargin + i] = value.real();
      }
    }
  }
}

std::array<std::array<double, 3>, 3> Interpolant::vector_at(Place place) const {
  Basis::Weights along = bases_[0].weights(place[0] * factors_[0]);
  const Basis::Weights across = bases_[1].weights(place[1] * factors_[1]);
  along.first = wrap(along.first, bases_[0].count());
  std::array<std::array<double, 3>, 3> found{};
  for (int c = 0; c < channels_; ++c) {
    const double origin =
        line(c, across.first + bases_[1].width() / 2)[along.first + bases_[0].width() / 2];
    for (int b = 0; b < bases_[1].width(); ++b) {
      const double* const coefficients = line(c, across.first + b) + along.first;
      double value = 0;
      double slope = 0;
#pragma omp simd reduction(+ : value, slope)
      for (int a = 0; a < Basis::kMostWidth; ++a) {
        value += along.values[a] * (coefficients[a] - origin);
        slope += along.slopes[a] * (coefficients[a] - origin);
      }
      found[0][c] += across.values[b] * value;
      found[1][c] += across.values[b] * slope * factors_[0];
      found[2][c] += across.slopes[b] * value * factors_[1];
    }
    found[0][c] += origin;
  }
  return found;
}

Field values_at(const Field& field, const Grid& grid, const std::vector<Place>& places) {
  // On a grid so many times finer, the widest spline is off by 6e-14 for the last wave of the band.
  constexpr int kMostFactor = 4;
  const Index components = std::ssize(field) / grid.nodes();
  Field values(places.size() * components);
  parallel_for(components, [&](Index c) {
    Field own(grid.nodes());
    for (Index node = 0; node < grid.nodes(); ++node) own[node] = field[node * components + c];
    const Spectrum spectrum = spectrum_of(own, grid);
    const double allowed = std::max(std::numeric_limits<double>::epsilon(),
                                    SplineChoice::kShareOfLost * spectrum.lost());
    const Interpolant spline(grid, channels_of(own, grid.nodes(), !is_real(own)),
                             {SplineChoice::of(spectrum, 0, allowed, kMostFactor),
                              SplineChoice::of(spectrum, 1, allowed, kMostFactor)});
    for (Index k = 0; k < std::ssize(places); ++k) {
      const Vec3 value = spline.vector_at(places[k])[0];
      values[k * components + c] = {value[0], value[1]};
    }
  });
  return values;
}

std::vector<std::vector<double>> channels_of(const Field& field, Index nodes, bool complex) {
  const Index components = std::ssize(field) / nodes;
  std::vector<std::vector<double>> channels;
  for (Index c = 0; c < components; ++c) {
    for (int part = 0; part < (complex ? 2 : 1); ++part) {
      std::vector<double>& channel = channels.emplace_back(nodes);
      for (Index node = 0; node < nodes; ++node)
        channel[node] =
            part == 0 ? field[node * components + c].real() : field[node * components + c].imag();
    }
  }
  return channels;
}

}  // namespace zq
