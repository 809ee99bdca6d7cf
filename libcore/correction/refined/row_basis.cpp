#include "correction/refined/row_basis.h"

#include "correction/refined/integrand.h"
#include "geometry/bodies/sphere.h"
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

/// The places of a list of blocks from the first to the last that is not 0.
Range filled_blocks(const Complex* first, Index blocks, Index size) {
  const auto empty = [&](Index k) {
    return std::all_of(first + k * size, first + (k + 1) * size,
                       [](Complex value) { return value == 0.0; });
  };
  Range filled{0, blocks};
  while (filled.size() > 0 && empty(filled.first)) ++filled.first;
  while (filled.size() > 0 && empty(filled.last - 1)) --filled.last;
  return filled;
}

}  // namespace

RowBasis::RowBasis(const Boundary& boundary, const Demand& demand, bool splines)
    : boundary_(boundary), end_(boundary.nodes()) {
  const std::vector<Body>& bodies = boundary.bodies();
  for (std::size_t b = 0; b < bodies.size(); ++b)
    sheets_.push_back({b, bodies[b].grid(), boundary.nodes_of(b).first});
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    const Grid& grid = bodies[b].grid();
    if (!splines || bodies[b].corners()) {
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

// Each matrix is the filter's response to unit vectors, which go through it as components.
void RowBasis::Splines::make_matrices() const {
  const Grid& grid = filter.grid();
  products = grid.sphere ? 2 : 1;
  for (int axis = 0; axis < 2; ++axis) {
    const Index nodes = grid.count(axis);
    matrices[axis].resize(filter.bases()[axis].count() * products * nodes);
    for (Index parity = 0; parity < products; ++parity) {
      const Field response = filter.unit_responses(axis, parity, products);
      for (Index k = 0; k < std::ssize(response); ++k)
        matrices[axis][(k / nodes * products + parity) * nodes + k % nodes] = response[k].real();
    }
  }
}

// Empty if the rows do not reach the body.
Field RowBasis::pulled_back(std::size_t body, const Complex* rows, Index width) const {
  const Splines& splines = splines_.at(body);
  const Grid& grid = boundary_.bodies()[body].grid();
  const Grid& fine = sheets_[bodies_[body].sheet].grid;
  std::call_once(splines.made, [&] { splines.make_matrices(); });
  const auto numbers = [](const Complex* first) { return reinterpret_cast<const double*>(first); };
  const Index on_line = splines.products * grid.nu;
  std::vector<double> along;
  std::vector<double> across;
  for (Index line = 0; line < fine.nv; ++line) {
    const Complex* const first = rows + line * fine.nu * width;
    const Range filled = filled_blocks(first, fine.nu, width);
    if (filled.size() == 0) continue;
    along.resize(along.size() + 2 * on_line * width);
    add_transposed_product(on_line, 2 * width, filled.size(),
                           {&splines.matrices[0][filled.first * on_line], on_line},
                           {numbers(first + filled.first * width), 2 * width},
                           {&along[along.size() - 2 * on_line * width], 2 * width});
    const double* const weights = &splines.matrices[1][line * splines.products * grid.nv];
    across.insert(across.end(), weights, weights + splines.products * grid.nv);
  }
  if (along.empty()) return {};
  Field result(grid.nodes() * width);
  const Index size = 2 * grid.nu * width;
  add_transposed_product(grid.nv, size, std::ssize(across) / grid.nv, {across.data(), grid.nv},
                         {along.data(), size}, {reinterpret_cast<double*>(result.data()), size});
  return result;
}

void RowBasis::pull_back(const Kernel& kernel, const Complex* on_coefficients, Index count,
                         Complex* on_nodes) const {
  const Index width = kernel.signature.columns * count;
  for (const auto& [b, splines] : splines_) {
    const Index first = sheets_[bodies_[b].sheet].first - boundary_.nodes();
    Field rows = pulled_back(b, on_coefficients + first * width, width);
    if (rows.empty()) continue;
    Complex* next = on_nodes + boundary_.nodes_of(b).first * width;
    for (const Complex entry : integrand_of(boundary_.bodies()[b], kernel, std::move(rows)))
      *next++ += entry;
  }
}

}  // namespace zq
