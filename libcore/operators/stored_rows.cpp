#include "operators/stored_rows.h"

#include <atomic>

#include "correction/offer.h"
#include "correction/refined/row_basis.h"
#include "correction/stream.h"
#include "geometry/symmetry/periods.h"
#include "geometry/symmetry/symmetry.h"
#include "support/dense_algebra.h"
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

/// There are more copies than the first only if the second many nodes stay side by side, to share
/// their tiles.
constexpr Index kUsualCopies = 8;
constexpr Index kLeastOriginals = 4;
/// Nor may they make more columns than this, since each is a copy of a whole field.
constexpr Index kMostLists = 16;

// Rows beside corners undo the rounding of their own nodes, and a user's numerator need not turn
// with the body.
std::vector<Rotation> turns_for_rows(const Boundary& boundary, std::span<const Kernel> kernels,
                                     const OperatorSettings& settings) {
  if (!settings.shares_rows || !settings.correction.on_splines() || boundary.bodies().size() > 1 ||
      RuleOffer(boundary).graded || has_numerator(kernels))
    return {kNoRotation};
  const Body& body = boundary.bodies().front();
  const Grid& grid = body.grid();
  const double tolerance = settings.correction.refinement.value().tolerance;
  const Symmetry symmetry(boundary, tolerance);
  const Index order = std::max<Index>(symmetry.order() / grid.periods, 1);
  Index copies = std::max(kUsualCopies, std::min(grid.period_size().nu / kLeastOriginals,
                                                 kMostLists / settings.sum.columns));
  while (order % copies != 0) --copies;
  if (copies == 1) return {kNoRotation};
  std::vector<Rotation> turns;
  for (Index copy = 0; copy < copies; ++copy) turns.push_back(symmetry.turn(copy * order / copies));
  const Copies::Lines lines{grid.nu, grid.nv, grid.nu, grid.period_size().nu / copies};
  const Copies shifted = Copies::along({&lines, 1}, {turns[0], turns[1]});
  const Vectors images = body.points().select({shifted.rows(1).begin(), shifted.rows(1).end()});
  if (error_of_copying(body, images, turns[1],
                       std::ranges::any_of(kernels, &Kernel::hypersingular)) > tolerance)
    turns.resize(1);
  return turns;
}

std::vector<Index> nodes_with_rows(const Boundary& boundary, Index copies) {
  std::vector<Index> nodes = period_nodes(boundary);
  const Grid& grid = boundary.bodies().front().grid();
  if (copies > 1)
    std::erase_if(nodes,
                  [&](Index node) { return node % grid.nu * copies >= grid.period_size().nu; });
  return nodes;
}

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
      turns_(nodes.empty() ? turns_for_rows(boundary, group.kernels(), settings)
                           : std::vector{kNoRotation}),
      pieces_(pieces_of(boundary,
                        nodes.empty() ? nodes_with_rows(boundary, copies()) : std::move(nodes),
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
  for (std::size_t k = 0; k < rows.size(); ++k)
    rows[k] = {BlockShape::of(group_.kernels()[k]),
               transposed_rows(k, std::array{&std::as_const(rows)})};
  return true;
}

// Which pieces are kept depends on the threads, but a row is the same either way.
void StoredRows::store(const OperatorSettings& settings) {
  lists_ = static_cast<double>(copies() * settings.sum.columns * group_.first().parts());
  shortens_ = settings.shares_rows;
  std::atomic<bool> on_splines = false;
  std::atomic<Index> numbers = 0;
  std::atomic<Index> refined = 0;
  stream_rows(*rule_, pieces_, settings.correction.observer, [&](Index k, RowBlock& block) {
    Rows rows(block.kernels.begin(), block.kernels.end());
    if (!shortens_ || !shorten(rows)) on_splines = true;
    for (const PackedRows& each : rows) numbers += each.numbers();
    if (numbers <= settings.stored_numbers) stored_[k] = std::move(rows);
    refined += block.refined;
  });
  refined_rows_ = refined * copies();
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
  if (shortens_) shorten(fresh);
  return fresh;
}

Copies StoredRows::copies_on(const Grid& grid, Index length, bool whole) const {
  const Index shift = grid.nu / boundary_.periods() / copies();
  const Copies::Lines lines{length, grid.nv, whole ? length : shift, shift};
  return Copies::along({&lines, 1}, turns_);
}

std::vector<Columns> StoredRows::products(std::span<const Columns> densities,
                                          std::span<const Columns> coefficients) const {
  std::vector<std::optional<SplitColumns>> split(densities.size());
  parallel_for(group_.inputs(),
               [&](Index input) { split[input].emplace(densities[input], coefficients[input]); });
  std::vector<Columns> values;
  for (Index output = 0; output < group_.outputs(); ++output)
    values.push_back(
        Columns::zeros(firsts_.back() * group_.at(output, 0).signature.rows, densities[0].count));
  parallel_for(pieces(), [&](Index piece) {
    Rows fresh;
    const Rows& rows = rows_of(piece, fresh);
    for (Index k = 0; k < std::ssize(rows); ++k) {
      const auto [output, input] = std::div(k, group_.inputs());
      rows[k].add_products(
          split[input].value(),
          values[output].row(firsts_[piece] * group_.at(output, 0).signature.rows));
    }
  });
  return values;
}

// The copies go through the rows as further columns.
void StoredRows::add_products(std::span<const Columns> densities,
                              std::vector<Columns>& values) const {
  if (cost_ == 0) return;
  const RowBasis* const basis = on_splines_ ? rule_->basis() : nullptr;
  std::vector<Columns> coefficients(densities.size());
  parallel_for(basis != nullptr ? group_.inputs() : 0, [&](Index input) {
    coefficients[input] = basis->coefficients(group_.at(0, input), densities[input]);
  });
  if (copies() == 1) {
    const std::vector<Columns> own = products(densities, coefficients);
    for (std::size_t output = 0; output < own.size(); ++output) values[output].add(1, own[output]);
    return;
  }
  const Grid& grid = boundary_.bodies().front().grid();
  const Grid& fine = basis != nullptr ? basis->sheets().back().grid : grid;
  const Quantities density{group_.first().signature.columns};
  const Copies of_nodes = copies_on(grid, grid.nu, true).of(density);
  const Copies of_coefficients = copies_on(fine, fine.nu, true).of(density);
  const Copies places = copies_on(grid, grid.period_size().nu, false);
  const Index together =
      ceil_div(SplitColumns::kBundle / group_.first().parts(), densities[0].count);
  for (Index k = 0; k < ceil_div(copies(), together); ++k) {
    const Range some = piece_of({0, copies()}, together, k);
    std::vector<Columns> seen(densities.size());
    std::vector<Columns> more(densities.size());
    parallel_for(group_.inputs(), [&](Index input) {
      seen[input] = of_nodes.gathered(densities[input], some);
      if (basis != nullptr) more[input] = of_coefficients.gathered(coefficients[input], some);
    });
    std::vector<Columns> own = products(seen, more);
    for (Index output = 0; output < group_.outputs(); ++output)
      places.of({group_.at(output, 0).signature.rows})
          .add_scattered(std::move(own[output]), some, values[output]);
  }
}

Columns StoredRows::transposed_rows(std::size_t kernel, std::span<const Rows* const> rows) const {
  const Kernel& own = group_.kernels()[kernel];
  const RowBasis* const basis = rule_->basis();
  const Index on_nodes = boundary_.nodes() * own.signature.columns;
  const Index more = basis != nullptr ? basis->coefficient_count() * own.signature.columns : 0;
  Index count = 0;
  for (const Rows* const piece : rows) count += (*piece)[kernel].rows();
  Columns matrix = Columns::zeros(on_nodes + more + PackedRows::kChunk, count);
  Complex* next = matrix.row(0);
  for (const Rows* const piece : rows) {
    (*piece)[kernel].add_transpose(next, count);
    next += (*piece)[kernel].rows();
  }
  if (basis != nullptr) basis->pull_back(own, matrix.row(on_nodes), count, matrix.row(0));
  matrix.values.resize(on_nodes * count);
  return matrix;
}

// Pieces go together only while their matrix on the coefficients, which are several for each
// node, stays small.
void StoredRows::add_transposes(Range pieces, std::vector<Columns>& entries) const {
  constexpr Index kNodesTogether = 1 << 15;
  const Index together = ceil_div(kNodesTogether, boundary_.nodes());
  for (Index n = 0; n < ceil_div(pieces.size(), together); ++n) {
    const Range some = piece_of(pieces, together, n);
    std::vector<Rows> fresh(some.size());
    std::vector<const Rows*> rows;
    for (Index k = 0; k < some.size(); ++k) rows.push_back(&rows_of(some.first + k, fresh[k]));
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const Columns own = transposed_rows(k, rows);
      const Index first =
          places_of({pieces.first, some.first}).size() * group_.kernels()[k].signature.rows;
      for (Index row = 0, end = own.rows(); row < end; ++row) {
        for (Index c = 0; c < own.count; ++c) entries[k].row(row)[first + c] += own.row(row)[c];
      }
    }
  }
}

}  // namespace zq
