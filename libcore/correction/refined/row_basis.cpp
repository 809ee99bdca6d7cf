#include "correction/refined/row_basis.h"

#include "correction/refined/integrand.h"
#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/fourier.h"
#include "support/dense_algebra.h"
#include "support/fields.h"

namespace zq {
namespace {

/// Lagrange polynomials of 12 nodes miss a wave of 20 nodes by 5e-11, which a finite part may
/// multiply by a thousand.
int lagrange_width(double tolerance) { return tolerance > 1e-6 ? 12 : Basis::kMostWidth; }

/// Twice the coefficients make rows four times as long, so the widest spline on the grid itself may
/// miss the tolerance by this factor. Its error lies in the shortest waves, which the kernels damp.
constexpr double kWidestSplineSlack = 30;

/// Any other leaves room for a finite part, which multiplies its error.
constexpr double kSplineShare = 0.1;

/// The spline with the shortest rows that follows the densities. A check takes the best.
SplineChoice row_spline(const Demand& demand, std::size_t body, int axis) {
  constexpr std::array<SplineChoice, 7> kByCost{
      {{1, 8}, {1, 12}, {1, 14}, {1, 16}, {2, 10}, {2, 12}, {2, 16}}};
  for (const SplineChoice& choice : kByCost) {
    const double error = demand.densities[body].sum(
        axis, [&](double k) { return spline_error(k / choice.factor, choice.width); });
    const bool widest = choice.factor == 1 && choice.width == Basis::kMostWidth;
    if (demand.extra_levels == 0 &&
        error <= (widest ? kWidestSplineSlack : kSplineShare) * demand.tolerance)
      return choice;
  }
  return kByCost.back();
}

/// From the modes of some lines of coefficients to some of the nodes' modes, with a row for each
/// line. The last mode of an even count stands for both of its signs.
Columns with_gains(const SplineFilter& filter, const Field& lines, const std::vector<Index>& modes,
                   Index width) {
  const Index nodes = filter.grid().nu;
  const Index coefficients = filter.bases()[0].count();
  Columns all =
      Columns::zeros(std::ssize(lines) / (coefficients * width), std::ssize(modes) * width);
  Complex* next = all.row(0);
  for (Index first = 0; first < std::ssize(lines); first += coefficients * width) {
    for (const Index k : modes) {
      const Index mode = frequency(k, nodes);
      const double gain = 0.5 * static_cast<double>(coefficients) / static_cast<double>(nodes) *
                          filter.gains_along()[std::abs(mode)];
      const Complex* const own = &lines[first + (mode < 0 ? mode + coefficients : mode) * width];
      const Complex* const other =
          2 * k == nodes ? &lines[first + (coefficients - k) * width] : own;
      for (Index c = 0; c < width; ++c) *next++ = gain * (own[c] + other[c]);
    }
  }
  return all;
}

}  // namespace

RowBasis::RowBasis(const Boundary& boundary, const Demand& demand, bool splines)
    : boundary_(boundary), end_(boundary.nodes()) {
  const std::vector<Body>& bodies = boundary.bodies();
  for (std::size_t b = 0; b < bodies.size(); ++b)
    sheets_.push_back({b, bodies[b].grid(), boundary.nodes_of(b).first});
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    const Grid& grid = bodies[b].grid();
    if (!splines || bodies[b].patches()) {
      const int width = lagrange_width(demand.tolerance);
      bodies_.push_back({.bases = {Basis::lagrange(grid.nu, width, grid.periodic),
                                   grid.sphere ? Basis::on_rings(grid, width)
                                               : Basis::lagrange(grid.nv, width, grid.periodic)},
                         .sheet = b});
      continue;
    }
    const std::array choices{row_spline(demand, b, 0),
                             grid.axes() > 1 ? row_spline(demand, b, 1) : SplineChoice()};
    const SplineFilter& filter =
        splines_.emplace(b, SplineFilter(grid, choices)).first->second.filter;
    bodies_.push_back({filter.bases(), {choices[0].factor, choices[1].factor}, sheets_.size()});
    sheets_.push_back({b, filter.coefficient_grid(), end_});
    end_ += sheets_.back().grid.nodes();
  }
}

Columns RowBasis::coefficients(const Kernel& kernel, const Columns& density) const {
  Columns all(density.count, {});
  for (const auto& [b, splines] : splines_) {
    append(all.values, splines.filter(integrand_of(boundary_.bodies()[b], kernel,
                                                   part_of(density.values, boundary_, b))));
  }
  return all;
}

// Each mode along u has a gain, and a matrix along v. Empty if the rows do not reach the body.
Field RowBasis::pulled_back(std::size_t body, const Complex* rows, Index width) const {
  const Splines& splines = splines_.at(body);
  const Grid& grid = boundary_.bodies()[body].grid();
  const Grid& fine = sheets_[bodies_[body].sheet].grid;
  std::vector<Index> lines;
  Field modes;
  for (Index line = 0; line < fine.nv; ++line) {
    const std::span own(rows + line * fine.nu * width, fine.nu * width);
    if (std::ranges::all_of(own, [](Complex value) { return value == 0.0; })) continue;
    lines.push_back(line);
    modes.insert(modes.end(), own.begin(), own.end());
  }
  if (lines.empty()) return {};
  Lists{modes, fine.nu, width}.analyse();
  const Index parities = grid.sphere ? 2 : 1;
  std::call_once(splines.made, [&] {
    for (Index odd = 0; odd < parities; ++odd)
      splines.across.push_back(splines.filter.matrix_across(odd == 1));
  });
  Field result(grid.nodes() * width);
  for (Index odd = 0; odd < parities; ++odd) {
    std::vector<Index> own = every(1, grid.nu);
    std::erase_if(own, [&](Index k) { return std::abs(frequency(k, grid.nu)) % parities != odd; });
    const Index size = std::ssize(own) * width;
    const Columns along = with_gains(splines.filter, modes, own, width);
    std::vector<double> across;
    for (const Index line : lines) {
      const double* const weights = &splines.across[odd][line * grid.nv];
      across.insert(across.end(), weights, weights + grid.nv);
    }
    Field part(grid.nv * size);
    add_transposed_product(grid.nv, 2 * size, std::ssize(lines), {across.data(), grid.nv},
                           {reinterpret_cast<const double*>(along.row(0)), 2 * size},
                           {reinterpret_cast<double*>(part.data()), 2 * size});
    const Complex* next = part.data();
    for (Index j = 0; j < grid.nv; ++j) {
      for (const Index k : own) {
        for (Complex& value : std::span(&result[(k + grid.nu * j) * width], width)) value = *next++;
      }
    }
  }
  Lists{result, grid.nu, width}.synthesise();
  return result;
}

void RowBasis::pull_back(const Kernel& kernel, const Complex* on_coefficients, Index count,
                         Complex* on_nodes) const {
  const Index width = kernel.signature.columns * count;
  for (const auto& [b, splines] : splines_) {
    const Index first = sheets_[bodies_[b].sheet].first - boundary_.nodes();
    Field rows = pulled_back(b, on_coefficients + first * width, width);
    if (rows.empty()) continue;
    if (!kernel.complex()) rows = real_part(std::move(rows));
    Complex* next = on_nodes + boundary_.nodes_of(b).first * width;
    for (const Complex entry : integrand_of(boundary_.bodies()[b], kernel, std::move(rows)))
      *next++ += entry;
  }
}

}  // namespace zq
