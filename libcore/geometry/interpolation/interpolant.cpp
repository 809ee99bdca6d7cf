#include "geometry/interpolation/interpolant.h"

#include <numeric>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/interpolation.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

Basis basis_for(const Grid& grid, int axis, SplineChoice spline) {
  return grid.periodic ? Basis::splines(cover_of(grid).count(axis) * spline.factor, spline.width)
                       : Basis::lagrange(grid.count(axis), Basis::kMostWidth, false);
}

double weighted_sum(const Interpolant& spline, Index channel, const Basis::Weights& along,
                    const Basis::Weights& across) {
  const Index first = wrap(along.first, spline.bases()[0].count());
  std::array<double, Basis::kMostWidth> columns{};
  for (int b = 0; b < spline.bases()[1].width(); ++b) {
    const double* const line = spline.line(static_cast<int>(channel), across.first + b) + first;
#pragma GCC unroll 16
    for (int a = 0; a < Basis::kMostWidth; ++a) columns[a] += across.values[b] * line[a];
  }
  return std::inner_product(columns.begin(), columns.end(), along.values.begin(), 0.0);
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

SplineFilter::SplineFilter(const Grid& grid, std::array<SplineChoice, 2> splines)
    : grid_(grid), bases_{basis_for(grid, 0, splines[0]), basis_for(grid, 1, splines[1])} {
  for (int axis = 0; grid.periodic && axis < grid.axes(); ++axis) {
    const double step = 2 * kPi / static_cast<double>(bases_[axis].count());
    for (Index mode = 0; 2 * mode <= cover_of(grid).count(axis); ++mode) {
      const double frequency = step * static_cast<double>(mode);
      gains_[axis].push_back(frequency * splines[axis].factor > splines[axis].band
                                 ? 0
                                 : 1 / bases_[axis].response(frequency));
    }
  }
}

Grid SplineFilter::coefficient_grid() const {
  Grid fine = cover_of(grid_);
  fine.nu = bases_[0].count();
  fine.nv = bases_[1].count();
  return fine;
}

Field SplineFilter::operator()(const Field& values) const {
  Field result = to_cover(values, grid_);
  Grid current = cover_of(grid_);
  for (int axis = 0; axis < 2 && !gains_[axis].empty(); ++axis) {
    result = filter(result, current, axis, gains_[axis], bases_[axis].count());
    current.nu = bases_[0].count();
  }
  return is_real(values) ? real_part(std::move(result)) : result;
}

// Unit vectors go through the filter as components, on two meridians.
std::vector<double> SplineFilter::matrix_across(bool odd) const {
  Grid lines = grid_;
  lines.periods = 1;
  lines.nu = 2;
  Field units(lines.nodes() * grid_.nv);
  for (Index node = 0; node < lines.nodes(); ++node)
    units[node * grid_.nv + node / 2] = odd && node % 2 != 0 ? -1 : 1;
  if (!gains_[1].empty())
    units = filter(to_cover(units, lines), cover_of(lines), 1, gains_[1], bases_[1].count());
  std::vector<double> matrix;
  for (const Complex entry : selected(units, grid_.nv, every(2, 2 * bases_[1].count())))
    matrix.push_back(entry.real());
  return matrix;
}

Interpolant::Interpolant(const Grid& grid, std::vector<std::vector<double>> channels,
                         std::array<SplineChoice, 2> splines)
    : channels_(static_cast<int>(channels.size())),
      factors_{splines[0].factor, splines[1].factor},
      filter_(grid, splines),
      stride_(bases()[0].count() + 2 * kMargin),
      coefficients_(channels_ * bases()[1].count() * stride_) {
  const Grid fine = filter_.coefficient_grid();
  // Two channels share each complex transform. Their first values would only add to its round-off.
  for (int c = 0; c < channels_; c += 2) {
    const int partner = std::min(c + 1, channels_ - 1);
    const Complex shift = grid.periodic ? Complex(channels[c][0], channels[partner][0]) : 0;
    Field values(grid.nodes());
    for (Index node = 0; node < grid.nodes(); ++node)
      values[node] = Complex(channels[c][node], channels[partner][node]) - shift;
    values = filter_(values);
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
  Basis::Weights along = bases()[0].weights(place[0] * factors_[0]);
  const Basis::Weights across = bases()[1].weights(place[1] * factors_[1]);
  along.first = wrap(along.first, bases()[0].count());
  std::array<std::array<double, 3>, 3> found{};
  for (int c = 0; c < channels_; ++c) {
    const double origin =
        line(c, across.first + bases()[1].width() / 2)[along.first + bases()[0].width() / 2];
    for (int b = 0; b < bases()[1].width(); ++b) {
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
  // So many components share their splines' weights at each place.
  constexpr Index kBatch = 16;
  const Index components = std::ssize(field) / grid.nodes();
  Field values(places.size() * components);
  parallel_pieces(components, kBatch, [&](Range batch) {
    std::array splines{SplineChoice{.width = 0}, SplineChoice{.width = 0}};
    std::vector<std::vector<double>> channels;
    for (Index c = batch.first; c < batch.last; ++c) {
      Field own(grid.nodes());
      for (Index node = 0; node < grid.nodes(); ++node) own[node] = field[node * components + c];
      const Spectrum spectrum = spectrum_of(own, grid);
      const double allowed = std::max(std::numeric_limits<double>::epsilon(),
                                      SplineChoice::kShareOfLost * spectrum.lost());
      for (int axis = 0; axis < 2; ++axis) {
        const SplineChoice choice = SplineChoice::of(spectrum, axis, allowed, kMostFactor);
        splines[axis].factor = std::max(splines[axis].factor, choice.factor);
        splines[axis].width = std::max(splines[axis].width, choice.width);
      }
      std::ranges::move(channels_of(own, grid.nodes(), true), std::back_inserter(channels));
    }
    const Interpolant spline(grid, std::move(channels), splines);
    for (Index k = 0; k < std::ssize(places); ++k) {
      const Basis::Weights along = spline.bases()[0].weights(places[k][0] * splines[0].factor);
      const Basis::Weights across = spline.bases()[1].weights(places[k][1] * splines[1].factor);
      for (Index c = 0; c < batch.size(); ++c) {
        values[k * components + batch.first + c] = {weighted_sum(spline, 2 * c, along, across),
                                                    weighted_sum(spline, 2 * c + 1, along, across)};
      }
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
