#include "operators/stored_rows.h"

#include <atomic>

#include "correction/refined/row_basis.h"
#include "correction/stream.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The time to read a stored number from memory, and to multiply it by one more real column, over
/// that of a direct Laplace pair. From `bench solver`.
constexpr double kReadCost = 2;
constexpr double kProductCost = 0.4;
/// The same within a bundle of columns.
constexpr double kBundledCost = 0.12;
/// The time to carry one number of a row from the splines to the nodes, and the products that a
/// solve takes.
constexpr double kShorteningCost = 40;
constexpr double kUsualProducts = 25;

double number_cost(double lists) {
  return kReadCost + (2 * lists < SplitColumns::kBundle ? kProductCost : kBundledCost) * lists;
}

}  // namespace

StoredRows::StoredRows(const Boundary& boundary, const KernelGroup& group,
                       const OperatorSettings& settings, std::vector<Index> nodes,
                       std::unique_ptr<RowRule> rule)
    : boundary_(boundary),
      group_(group),
      rule_(rule ? std::move(rule) : make_rule(boundary, group.kernels(), settings.correction)),
      copies_(nodes.empty() && settings.correction.on_splines()
                  ? RowCopies(boundary, group.kernels(),
                              settings.correction.refinement.value().tolerance,
                              settings.sum.columns)
                  : RowCopies(boundary)),
      pieces_(pieces_of(boundary, nodes.empty() ? copies_.originals() : std::move(nodes),
                        std::min<Index>(rule_->piece_size(), 128))),
      stored_(pieces_.size()) {
  for (const Range piece : pieces_) firsts_.push_back(firsts_.back() + piece.size());
  blaming("storing the corrections; use fewer nodes, or ask for less accuracy",
          [&] { store(settings); });
}

// On a small body a row covers all nodes and all coefficients of the splines, and is shorter as a
// full row on the nodes alone.
bool StoredRows::shorten(Rows& rows) const {
  const RowBasis* const basis = rule_->basis();
  if (basis == nullptr || basis->coefficient_count() == 0 || boundary_.bodies().size() > 1)
    return false;
  double saved = 0;
  double full = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Kernel& kernel = group_.kernels()[k];
    const auto own = static_cast<double>(rows[k].rows() * kernel.parts() * boundary_.nodes() *
                                         kernel.signature.columns);
    saved += static_cast<double>(rows[k].numbers()) - own;
    full += own;
  }
  if (kUsualProducts * saved * number_cost(lists_) < kShorteningCost * full || !has_dense_algebra())
    return false;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Kernel& kernel = group_.kernels()[k];
    rows[k] = {BlockShape::of(kernel), transposed_rows(kernel, rows[k])};
  }
  return true;
}

// Which pieces are kept depends on the threads, but a row is the same either way.
void StoredRows::store(const OperatorSettings& settings) {
  lists_ = static_cast<double>(copies_.count() * settings.sum.columns * group_.first().parts());
  std::atomic<bool> on_splines = false;
  std::atomic<Index> numbers = 0;
  std::atomic<Index> refined = 0;
  stream_rows(*rule_, pieces_, settings.correction.observer, [&](Index k, RowBlock& block) {
    Rows rows(block.kernels.begin(), block.kernels.end());
    if (!shorten(rows)) on_splines = true;
    for (const PackedRows& each : rows) numbers += each.numbers();
    if (numbers <= settings.stored_numbers) stored_[k] = std::move(rows);
    refined += block.refined;
  });
  refined_rows_ = refined * copies_.count();
  on_splines_ = on_splines;
  cost_ = static_cast<double>(numbers) * number_cost(lists_);
  if (settings.stored_numbers > 0 && numbers > settings.stored_numbers) {
    settings.correction.observer(RowsOverBudget{
        8e-9 * static_cast<double>(numbers), 8e-9 * static_cast<double>(settings.stored_numbers)});
  }
}

const StoredRows::Rows& StoredRows::rows_of(Index piece, Rows& fresh) const {
  if (!stored_[piece].empty()) return stored_[piece];
  RowBlock block;
  rule_->compute(pieces_[piece], block);
  fresh = Rows(block.kernels.begin(), block.kernels.end());
  shorten(fresh);
  return fresh;
}

// The copies go through the rows as further columns.
void StoredRows::add_copies(std::span<const Columns> densities,
                            std::span<const Columns> coefficients, Range copies,
                            std::vector<Columns>& values) const {
  std::vector<std::optional<SplitColumns>> split(densities.size());
  parallel_for(group_.inputs(), [&](Index input) {
    const Index components = group_.at(0, input).signature.columns;
    const Index factor = rule_->basis() != nullptr ? rule_->basis()->on(0).factors[0] : 1;
    split[input].emplace(copies_.seen_by(copies, densities[input], components, 1),
                         copies_.seen_by(copies, coefficients[input], components, factor));
  });
  const Index columns = densities[0].count;
  parallel_for(pieces(), [&](Index piece) {
    Rows fresh;
    const Rows& rows = rows_of(piece, fresh);
    for (Index output = 0; output < group_.outputs(); ++output) {
      const Index components = group_.at(output, 0).signature.rows;
      Columns own = Columns::zeros(pieces_[piece].size() * components, columns * copies.size());
      for (Index input = 0; input < group_.inputs(); ++input)
        rows[output * group_.inputs() + input].add_products(split[input].value(), own.row(0));
      for (Index k = 0; k < pieces_[piece].size(); ++k) {
        for (Index copy = copies.first; copy < copies.last; ++copy) {
          const Complex* const from = own.row(k * components) + (copy - copies.first) * columns;
          Complex* const to =
              values[output].row(copies_.place_of(firsts_[piece] + k, copy) * components);
          copies_.add_turned(copy, components, columns, {from, own.count}, {to, columns});
        }
      }
    }
  });
}

void StoredRows::add_products(std::span<const Columns> densities,
                              std::vector<Columns>& values) const {
  if (cost_ == 0) return;
  std::vector<Columns> coefficients(densities.size());
  parallel_for(rule_->basis() != nullptr && on_splines_ ? group_.inputs() : 0, [&](Index input) {
    coefficients[input] = rule_->basis()->coefficients(group_.at(0, input), densities[input]);
  });
  const Index together =
      ceil_div(SplitColumns::kBundle / group_.first().parts(), densities[0].count);
  for (Index k = 0; k < ceil_div(copies_.count(), together); ++k)
    add_copies(densities, coefficients, piece_of({0, copies_.count()}, together, k), values);
}

std::vector<Index> StoredRows::places_of(Index piece) const {
  std::vector<Index> places;
  for (Index copy = 0; copy < copies_.count(); ++copy) {
    for (Index k = firsts_[piece]; k < firsts_[piece + 1]; ++k)
      places.push_back(copies_.place_of(k, copy));
  }
  return places;
}

Columns StoredRows::transposed_rows(const Kernel& kernel, const PackedRows& rows) const {
  const RowBasis* const basis = rule_->basis();
  const Index on_nodes = boundary_.nodes() * kernel.signature.columns;
  const Index more = basis != nullptr ? basis->coefficient_count() * kernel.signature.columns : 0;
  Columns matrix = Columns::zeros(on_nodes + more + PackedRows::kChunk, rows.rows());
  rows.add_transpose(matrix.row(0));
  if (basis != nullptr) basis->pull_back(kernel, matrix.row(on_nodes), matrix.count, matrix.row(0));
  matrix.values.resize(on_nodes * matrix.count);
  return matrix;
}

void StoredRows::add_transposes(Index piece, std::vector<Columns>& entries) const {
  Rows fresh;
  const Rows& rows = rows_of(piece, fresh);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const Kernel& kernel = group_.kernels()[k];
    copies_.add_images(transposed_rows(kernel, rows[k]), kernel.signature, entries[k]);
  }
}

}  // namespace zq
