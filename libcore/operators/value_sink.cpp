#include "operators/value_sink.h"

#include <utility>

#include "correction/refined/tile_math.h"
#include "support/fields.h"

namespace zq {

FineDensities::FineDensities(const WorkingGrid& grid, const std::vector<Kernel>& kernels)
    : grid_(grid),
      kernels_(kernels),
      complex_(!std::ranges::all_of(grid.densities, is_real, &Columns::values)) {}

const double* FineDensities::on(const Tile& tile, std::size_t body, std::size_t kernel) const {
  const Index channels = kernels_[0].signature.columns * columns() * (complex_ ? 2 : 1);
  const Index size = channels * Tile::kPoints;
  if (!tile.densities.empty()) return &tile.densities[kernel * size];
  std::call_once(made_, [&] {
    const Boundary& boundary = grid_.atlas->boundary;
    for (const Body& each : boundary.bodies()) {
      // Far below the tolerance, since the check shares the splines.
      constexpr double kSplineShare = 1e-3;
      const auto choose = [&, index = splines_.size()](int axis) {
        return SplineChoice::of(grid_.demand.densities[index], axis,
                                kSplineShare * grid_.demand.tolerance, each.grid().nests() ? 1 : 2);
      };
      std::vector<Interpolant>& splines = splines_.emplace_back();
      for (std::size_t k = 0; !each.patches() && k < kernels_.size(); ++k) {
        const Field integrand = integrand_of(
            each, kernels_[k], part_of(at_nodes(k).values, boundary, splines_.size() - 1));
        splines.emplace_back(each.grid(), channels_of(integrand, each.nodes(), complex_),
                             std::array{choose(0), choose(1)});
      }
    }
  });
  tile.densities.resize(kernels_.size() * size);
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    interpolate(splines_[body][k], tile, &tile.densities[k * size]);
    if (takes_area(kernels_[k])) divide_by_area(tile, &tile.densities[k * size], channels);
  }
  return &tile.densities[kernel * size];
}

void ValueSink::add(std::size_t kernel, std::size_t body, const Tile& tile, double* blocks) {
  const BlockShape shape = BlockShape::of(densities_.kernel(kernel));
  const double* const first = densities_.on(tile, body, kernel);
  const bool complex = densities_.complex();
  const auto product = [&](const double* entries, const double* density) {
    return Complex(inner_product(entries, density),
                   complex ? inner_product(entries, density + Tile::kPoints) : 0);
  };
  const Index columns = densities_.columns();
  for (Index row = 0; row < shape.rows; ++row) {
    for (Index component = 0; component < shape.columns; ++component) {
      for (Index c = 0; c < columns; ++c) {
        const double* const density =
            first + (component * columns + c) * (complex ? 2 : 1) * Tile::kPoints;
        Complex& sum = sums_[row * columns + c];
        sum += product(blocks, density);
        if (shape.complex) sum += times({0, 1}, product(blocks + Tile::kPoints, density));
      }
      blocks += Index{shape.complex ? 2 : 1} * Tile::kPoints;
    }
  }
}

void ValueSink::add(std::size_t kernel, const BlockRows& row) {
  const Columns& density = densities_.at_nodes(kernel);
  add_products(row, density, sums_.data());
  if (row.stencil != nullptr) return;
  const BlockShape& block = row.block;
  for (const Run& run : row.runs) {
    for (Index n = 0; n < run.count * block.size(); ++n) {
      const Index source = (run.node + n / block.size()) * block.columns +
                           n % block.width() / (block.complex ? 2 : 1);
      const double entry = row.values[run.place * block.size() + n];
      for (Index c = 0; c < density.count; ++c)
        squares_[c] += std::norm(entry * density.row(source)[c]);
    }
  }
}

void ValueSink::end_target() {
  append(values_, sums_);
  std::ranges::fill(sums_, 0);
  for (std::size_t c = 0; c < squares_.size(); ++c)
    graded_sizes_[c] = std::max(graded_sizes_[c], std::sqrt(std::exchange(squares_[c], 0)));
}

}  // namespace zq
