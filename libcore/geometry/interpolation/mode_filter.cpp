#include "geometry/interpolation/mode_filter.h"

#include "geometry/interpolation/fourier.h"
#include "rules/gauss.h"
#include "rules/wigner_d.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The associated Legendre functions of one order at the rings, for the degrees below their number.
/// Their squares have the mean 1 over the sphere.
std::vector<double> legendre_table(Index order, Index rings) {
  std::vector<double> table(std::max<Index>(rings - order, 0) * rings);
  for (Index j = 0; j < rings; ++j) {
    const std::vector<double> values = wigner_d(order, 0, gauss_nodes(rings)[j].angle, rings - 1);
    for (Index l = order; l < rings; ++l)
      table[(l - order) * rings + j] = std::sqrt(static_cast<double>(2 * l + 1)) * values[l];
  }
  return table;
}

/// The mean length of the grid lines along an axis.
double mean_length(const Body& body, int axis) {
  double sum = 0;
  for (Index node = 0; node < body.nodes(); ++node) sum += length(body.step(axis, node));
  return sum / static_cast<double>(body.grid().lines(axis));
}

/// Calls change(line) for each of `width` interleaved lists.
template <class Change>
void for_each_list(Complex* first, Index count, Index width, const Change& change) {
  Field list(count);
  for (Index c = 0; c < width; ++c) {
    for (Index k = 0; k < count; ++k) list[k] = first[k * width + c];
    change(list);
    for (Index k = 0; k < count; ++k) first[k * width + c] = list[k];
  }
}

}  // namespace

ModeFilter::ModeFilter(const Body& body, const std::function<Complex(double)>& gain)
    : grid_(body.grid()), gains_(grid_.nu / 2 + 1) {
  const double along = 2 * kPi / mean_length(body, 0);
  const double across = grid_.axes() > 1 ? 2 * kPi / mean_length(body, 1) : 0;
  // The transform along u takes a mean where the weights need a sum, and so does that along v.
  const double scale =
      static_cast<double>(grid_.sphere ? grid_.nu : grid_.nodes()) / body.measure();
  for (Index m = 0; m < std::ssize(gains_); ++m) {
    if (grid_.sphere) harmonics_.push_back(legendre_table(m, grid_.nv));
    for (Index n = grid_.sphere ? m : 0; n < grid_.nv; ++n) {
      const double wavenumber =
          grid_.sphere ? std::sqrt(4 * kPi * static_cast<double>(n * (n + 1)) / body.measure())
                       : std::hypot(along * static_cast<double>(m),
                                    across * static_cast<double>(frequency(n, grid_.nv)));
      gains_[m].push_back(scale * gain(wavenumber));
    }
  }
}

void ModeFilter::filter_rings(Index order, Field& line, Index width) const {
  Field result(line.size());
  Field part(width);
  const auto add = [&](double factor, const Complex* from, Complex* to) {
    const auto* const source = reinterpret_cast<const double*>(from);
    auto* const target = reinterpret_cast<double*>(to);
#pragma omp simd
    for (Index k = 0; k < 2 * width; ++k) target[k] += factor * source[k];
  };
  const double* harmonic = harmonics_[order].data();
  for (const Complex gain : gains_[order]) {
    std::ranges::fill(part, 0);
    for (Index j = 0; j < grid_.nv; ++j) add(harmonic[j], &line[j * width], part.data());
    for (Complex& value : part) value *= gain;
    for (Index j = 0; j < grid_.nv; ++j) add(harmonic[j], part.data(), &result[j * width]);
    harmonic += grid_.nv;
  }
  line = std::move(result);
}

Field ModeFilter::operator()(Field values) const {
  // Each piece of work plans its own transform.
  constexpr Index kLinesAPiece = 16;
  const Index width = std::ssize(values) / grid_.nodes();
  const auto along_u = [&](void (Fourier::*transform)(Field&)) {
    parallel_pieces(grid_.nv, kLinesAPiece, [&](Range lines) {
      Fourier fourier(grid_.nu);
      for (Index j = lines.first; j < lines.last; ++j) {
        for_each_list(&values[j * grid_.nu * width], grid_.nu, width,
                      [&](Field& list) { (fourier.*transform)(list); });
      }
    });
  };
  along_u(&Fourier::analyse);
  parallel_pieces(grid_.nu, kLinesAPiece, [&](Range modes) {
    Fourier fourier(grid_.nv);
    Field line(grid_.nv * width);
    for (Index i = modes.first; i < modes.last; ++i) {
      const Index order = std::abs(frequency(i, grid_.nu));
      for (Index j = 0; j < grid_.nv; ++j)
        std::copy_n(&values[(i + grid_.nu * j) * width], width, &line[j * width]);
      if (grid_.sphere) {
        filter_rings(order, line, width);
      } else {
        for_each_list(line.data(), grid_.nv, width, [&](Field& list) {
          if (grid_.nv > 1) fourier.analyse(list);
          for (Index n = 0; n < grid_.nv; ++n) list[n] *= gains_[order][n];
          if (grid_.nv > 1) fourier.synthesise(list);
        });
      }
      for (Index j = 0; j < grid_.nv; ++j)
        std::copy_n(&line[j * width], width, &values[(i + grid_.nu * j) * width]);
    }
  });
  along_u(&Fourier::synthesise);
  return values;
}

}  // namespace zq
