#include "geometry/interpolation/taylor_table.h"

#include <algorithm>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/interpolation.h"
#include "support/threads.h"

namespace zq {
namespace {

/// One coordinate as the real part of sum over n >= 0 of f_n(v) e^(i n u): the values of each f_n.
std::vector<Field> row_spectra(const std::vector<double>& values, const Grid& grid) {
  std::vector<Field> modes(grid.nu / 2 + 1, Field(grid.nv));
  // Two real rows share one complex transform.
  parallel_pieces(ceil_div(grid.nv, 2), 32, [&](Range pairs) {
    Fourier fourier(grid.nu);
    Field line(grid.nu);
    for (Index j = 2 * pairs.first; j < 2 * pairs.last; j += 2) {
      const Index partner = std::min(j + 1, grid.nv - 1);
      for (Index i = 0; i < grid.nu; ++i)
        line[i] = {values[i + grid.nu * j], values[i + grid.nu * partner]};
      fourier.analyse(line);
      for (Index n = 0; 2 * n <= grid.nu; ++n) {
        const double share = n == 0 || 2 * n == grid.nu ? 0.5 : 1;
        const Complex mirror = std::conj(line[wrap(-n, grid.nu)]);
        modes[n][partner] = Complex(0, share) * (mirror - line[n]);
        modes[n][j] = share * (line[n] + mirror);
      }
    }
  });
  return modes;
}

/// Turns each f_n into its spectrum in v, and drops the modes n that are only noise.
void analyse_columns(std::vector<Field>& modes, double noise) {
  const auto negligible = [&](Complex value) { return std::norm(value) < noise * noise; };
  // Coefficients are no larger than the root mean square of the values.
  const auto only_noise = [&](const Field& values) {
    double energy = 0;
    for (const Complex value : values) energy += std::norm(value);
    return energy < noise * noise * static_cast<double>(values.size());
  };
  while (modes.size() > 1 && only_noise(modes.back())) modes.pop_back();
  parallel_pieces(std::ssize(modes), 32, [&](Range piece) {
    Fourier fourier(std::ssize(modes[0]));
    for (Index n = piece.first; n < piece.last; ++n) {
      fourier.analyse(modes[n]);
      std::replace_if(modes[n].begin(), modes[n].end(), negligible, 0.0);
    }
  });
  while (modes.size() > 1 && only_noise(modes.back()) &&
         std::all_of(modes.back().begin(), modes.back().end(), negligible)) {
    modes.pop_back();
  }
}

}  // namespace

TaylorTable::TaylorTable(const Body& body, int degree) : degree_(degree) {
  if (body.grid().periodic) {
    fill_periodic(body);
  } else {
    fill_open(body);
  }
}

void TaylorTable::fill_periodic(const Body& body) {
  const Grid grid = cover_of(body.grid());
  const double noise = 2 * noise_level(body.points());
  const Vectors points = to_cover(body.points(), body.grid());
  std::array<std::vector<Field>, 3> spectra;
  for (int c = 0; c < 3; ++c) {
    spectra[c] = row_spectra(points.axis[c], grid);
    analyse_columns(spectra[c], noise);
    width_ = std::max(width_, 2 * std::ssize(spectra[c]));
  }
  entries_.resize(start(grid.nv, 0, 0));
  parallel_pieces(modes(), 8, [&](Range piece) {
    Fourier fourier(grid.nv);
    for (int c = 0; c < 3; ++c) {
      for (Index n = piece.first; n < std::min(piece.last, std::ssize(spectra[c])); ++n)
        fill_mode(n, c, spectra[c][n], fourier);
    }
  });
  entries_ = from_cover(std::move(entries_), body.grid());
  for (Index k = 0; k < grid.nu; ++k) {
    roots_.push_back(std::polar(
        1.0, 2 * kPi * static_cast<double>(frequency(k, grid.nu)) / static_cast<double>(grid.nu)));
  }
}

void TaylorTable::fill_mode(Index n, int c, const Field& spectrum, Fourier& fourier) {
  const Index nv = std::ssize(spectrum);
  Field derivative = spectrum;
  for (int b = 0; b <= degree_; ++b) {
    Field values = derivative;
    // The Nyquist mode is a cosine, whose odd derivatives vanish at the nodes.
    if (nv % 2 == 0 && b % 2 != 0) values[nv / 2] = 0;
    fourier.synthesise(values);
    for (Index j = 0; j < nv; ++j) {
      entries_[start(j, b, c) + 2 * n] = values[j].real();
      entries_[start(j, b, c) + 2 * n + 1] = -values[j].imag();
      derivative[j] *= Complex(
          0, 2 * kPi * static_cast<double>(frequency(j, nv)) / static_cast<double>(nv * (b + 1)));
    }
  }
}

void TaylorTable::fill_open(const Body& body) {
  const Grid& grid = body.grid();
  // Wider formulas than the order needs would only amplify round-off.
  const Index points = (degree_ + 4) | 1;
  differences_.emplace(grid.nu, points);
  const OpenDifferences along_v(grid.nv, points);
  width_ = grid.nu;
  entries_.resize(start(grid.nv, 0, 0));
  parallel_for(grid.nv, [&](Index j) {
    for (int c = 0; c < 3; ++c) {
      const double* const here = &body.points().axis[c][grid.nu * j];
      std::copy_n(here, grid.nu, &entries_[start(j, 0, c)]);
      for (int b = 1; b <= degree_; ++b) {
        for (Index row = along_v.start(j); row < along_v.start(j) + along_v.width(); ++row) {
          const double weight = along_v.weight(j, row, b);
          const double* const there = here + grid.nu * (row - j);
          double* const sums = &entries_[start(j, b, c)];
#pragma omp simd
          for (Index i = 0; i < width_; ++i) sums[i] += weight * (there[i] - here[i]);
        }
      }
    }
  });
}

}  // namespace zq
