#pragma once

#include <span>

#include "support/columns.h"
#include "support/vectors.h"

namespace zq {

/// An orthogonal matrix, by rows.
using Rotation = std::array<Vec3, 3>;
inline constexpr Rotation kNoRotation{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

inline Vec3 rotated(const Rotation& q, const Vec3& x) {
  return {dot(q[0], x), dot(q[1], x), dot(q[2], x)};
}
/// By the inverse.
inline Vec3 rotated_back(const Rotation& q, const Vec3& x) {
  return x[0] * q[0] + x[1] * q[1] + x[2] * q[2];
}
/// The turn about the last of three orthonormal rows, from the first toward the second.
Rotation turn_in(const Rotation& frame, double angle);

/// The scalars and vectors that a field has at each node, by their numbers of components.
using Quantities = std::vector<Index>;

/// Sets of a field's rows that are turned or moved copies of one set, the originals. They may be
/// the periods of a torus, the sectors of a symmetric body, or like bodies.
class Copies {
 public:
  /// For a scalar field. The list has the nodes of each copy in turn, and the maps take vectors
  /// from the originals to each.
  Copies(std::vector<Rotation> maps, std::vector<Index> nodes)
      : maps_(std::move(maps)), rows_(std::move(nodes)) {}

  /// The grid lines of one body. The first few nodes of each are originals, and each copy lies
  /// `shift` nodes further around.
  struct Lines {
    Index length = 0;
    Index count = 0;
    Index originals = 0;
    Index shift = 0;
  };
  static Copies along(std::span<const Lines> bodies, std::vector<Rotation> maps);

  /// From those of a scalar field, the same for a field with these quantities.
  [[nodiscard]] Copies of(const Quantities& quantities) const;
  /// Adds the rows of a further field, which starts at the row `first`.
  void append(const Copies& more, Index first);

  [[nodiscard]] Index count() const { return std::ssize(maps_); }
  /// The rows in each.
  [[nodiscard]] Index size() const { return std::ssize(rows_) / count(); }
  [[nodiscard]] const Rotation& map(Index copy) const { return maps_[copy]; }
  [[nodiscard]] std::span<const Index> rows(Index copy) const {
    return std::span(rows_).subspan(copy * size(), size());
  }
  /// The originals' rows that hold each vector.
  [[nodiscard]] const std::vector<Range>& vectors() const { return vectors_; }

  struct Origin {
    Index original = 0;
    Index copy = 0;
  };
  /// By row, where the copies hold each row once.
  [[nodiscard]] std::vector<Origin> origins() const;

  /// Some copies' parts of a field, as the originals see them. Each brings all its columns in turn.
  [[nodiscard]] Columns gathered(const Columns& field, Range copies) const;
  [[nodiscard]] Columns gathered(const Columns& field) const {
    return gathered(field, {0, count()});
  }
  /// The way back, which adds to the field.
  void add_scattered(Columns values, Range copies, Columns& field) const;

 private:
  void turn(Columns& values, Range copies, bool back) const;

  std::vector<Rotation> maps_;
  std::vector<Index> rows_;
  std::vector<Range> vectors_;
};

}  // namespace zq
