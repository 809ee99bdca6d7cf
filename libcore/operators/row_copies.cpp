#include "operators/row_copies.h"

#include "geometry/symmetry/periods.h"

namespace zq {
namespace {

/// There are more copies than the first only if the second many nodes stay side by side, to share
/// their tiles.
constexpr Index kUsualCopies = 8;
constexpr Index kLeastOriginals = 4;
/// Nor may they make more columns than this, since each is a copy of a whole field.
constexpr Index kMostLists = 16;
/// Bodies whose weights differ by more than this are not worth comparing node by node.
constexpr double kLikeWeights = 1e-9;

Index shifted_node(const Grid& grid, Index node, Index shift) {
  return node - node % grid.nu + (node + shift) % grid.nu;
}

/// The body with its nodes so shifted, unless their weights then differ.
std::optional<Body> shifted_body(const Body& body, Index shift) {
  std::vector<Index> images(body.nodes());
  for (Index node = 0; node < body.nodes(); ++node) {
    images[node] = shifted_node(body.grid(), node, shift);
    if (!(std::abs(body.weights()[images[node]] / body.weights()[node] - 1) < kLikeWeights))
      return std::nullopt;
  }
  return Body({body.grid(),
               body.points().select(images),
               {body.tangents(0).select(images), body.tangents(1).select(images)}});
}

}  // namespace

RowCopies::RowCopies(Boundary boundary, std::span<const Kernel> kernels, double tolerance,
                     Index lists)
    : boundary_(std::move(boundary)) {
  // Rows beside corners undo the rounding of their own nodes.
  if (boundary_.bodies().size() > 1 || boundary_.has_corners()) return;
  // A user's numerator need not turn with the body.
  if (has_numerator(kernels)) return;
  const Body& body = boundary_.bodies().front();
  const Index columns = grid().period_size().nu;
  for (Index copies =
           std::max(kUsualCopies, std::min(columns / kLeastOriginals, kMostLists / lists));
       copies > 1; --copies) {
    const std::optional<Body> image =
        columns % copies == 0 ? shifted_body(body, columns / copies) : std::nullopt;
    const std::optional<Rotation> turn = image ? rotation_between(body, *image) : std::nullopt;
    if (!image || !turn) continue;
    if (error_of_copying(body, *image, *turn,
                         std::ranges::any_of(kernels, &Kernel::hypersingular)) > tolerance)
      return;
    while (count() < copies) {
      // Row i of the product with the last is that row turned back.
      Rotation next = rotations_.back();
      for (Vec3& row : next) row = rotated_back(*turn, row);
      rotations_.push_back(next);
    }
    return;
  }
}

std::vector<Index> RowCopies::originals() const {
  std::vector<Index> nodes = period_nodes(boundary_);
  if (count() > 1) std::erase_if(nodes, [&](Index node) { return node % grid().nu >= shift(); });
  return nodes;
}

Index RowCopies::place_of(Index k, Index copy) const {
  return count() == 1 ? k : (k / shift() * count() + copy) * shift() + k % shift();
}

Columns RowCopies::seen_by(Range copies, const Columns& field, Index components,
                           Index factor) const {
  if (count() == 1) return field;
  const Index on_line = factor * grid().nu;
  Columns seen = Columns::zeros(field.rows(), field.count * copies.size());
  for (Index copy = copies.first; copy < copies.last; ++copy) {
    const Rotation& q = rotations_[copy];
    for (Index first = 0; first < field.rows() / components; first += on_line) {
      for (Index i = 0; i < on_line; ++i) {
        const Complex* const from =
            field.row((first + wrap(i + copy * factor * shift(), on_line)) * components);
        Complex* const to =
            seen.row((first + i) * components) + (copy - copies.first) * field.count;
        if (components == 1) std::copy_n(from, field.count, to);
        for (Index k = 0; components > 1 && k < components * components; ++k) {
          const auto [own, other] = std::div(k, components);
          for (Index c = 0; c < field.count; ++c)
            to[own * seen.count + c] += q[other][own] * from[other * field.count + c];
        }
      }
    }
  }
  return seen;
}

void RowCopies::add_turned(Index copy, Index components, Index columns,
                           MatrixPart<const Complex> from, MatrixPart<Complex> to) const {
  const bool turns = components > 1 && copy > 0;
  for (Index i = 0; i < components; ++i) {
    for (Index j = turns ? 0 : i; j < (turns ? components : i + 1); ++j) {
      const double factor = turns ? rotations_[copy][i][j] : 1;
      for (Index c = 0; c < columns; ++c)
        to.first[i * to.stride + c] += factor * from.first[j * from.stride + c];
    }
  }
}

// A block of entries turns on both of its sides.
void RowCopies::add_images(const Columns& rows, const Signature& signature, Columns& all) const {
  if (count() == 1) return all.add(1, rows);
  Field half(signature.columns * rows.count);
  for (Index node = 0; node < boundary_.nodes(); ++node) {
    for (Index copy = 0; copy < count(); ++copy) {
      const Complex* from = rows.row(node * signature.columns);
      if (signature.rows > 1) {
        std::ranges::fill(half, 0);
        for (Index k = 0; k < std::ssize(half); k += signature.rows)
          add_turned(copy, signature.rows, 1, {from + k, 1}, {&half[k], 1});
        from = half.data();
      }
      Complex* const to = all.row(shifted_node(grid(), node, copy * shift()) * signature.columns) +
                          copy * rows.count;
      add_turned(copy, signature.columns, rows.count, {from, rows.count}, {to, all.count});
    }
  }
}

}  // namespace zq
