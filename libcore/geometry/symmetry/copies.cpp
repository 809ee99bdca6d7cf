#include "geometry/symmetry/copies.h"

#include <numeric>

namespace zq {
namespace {

/// Maps one vector in each of some columns, whose components lie `stride` apart.
template <int Dim>
void map_vectors(const Rotation& q, Complex* first, Index columns, Index stride) {
  for (Complex* x = first; x < first + columns; ++x) {
    std::array<Complex, Dim> image{};
    for (int k = 0; k < Dim * Dim; ++k) image[k / Dim] += q[k / Dim][k % Dim] * x[k % Dim * stride];
    for (int i = 0; i < Dim; ++i) x[i * stride] = image[i];
  }
}

}  // namespace

Rotation turn_in(const Rotation& frame, double angle) {
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  Rotation turn = kNoRotation;
  for (int i = 0; angle != 0 && i < 3; ++i) {
    const Vec3 own{frame[0][i], frame[1][i], frame[2][i]};
    turn[i] = rotated_back(
        frame, {cosine * own[0] + sine * own[1], cosine * own[1] - sine * own[0], own[2]});
  }
  return turn;
}

Copies Copies::along(std::span<const Lines> bodies, std::vector<Rotation> maps) {
  std::vector<Index> nodes;
  for (Index copy = 0; copy < std::ssize(maps); ++copy) {
    Index first = 0;
    for (const Lines& body : bodies) {
      const Index start = wrap(copy * body.shift, body.length);
      for (Index j = 0; j < body.count; ++j, first += body.length) {
        for (Index i = 0; i < body.originals; ++i)
          nodes.push_back(first + wrap(start + i, body.length));
      }
    }
  }
  return {std::move(maps), std::move(nodes)};
}

Copies Copies::of(const Quantities& quantities) const {
  const Index width = std::reduce(quantities.begin(), quantities.end());
  Copies wide(maps_, {});
  wide.rows_.reserve(rows_.size() * width);
  for (const Index node : rows_) {
    for (Index c = 0; c < width; ++c) wide.rows_.push_back(node * width + c);
  }
  for (Index first = 0; first < size() * width;) {
    for (const Index components : quantities) {
      if (components > 1) wide.vectors_.push_back({first, first + components});
      first += components;
    }
  }
  return wide;
}

void Copies::append(const Copies& more, Index first) {
  for (const Range own : more.vectors_) vectors_.push_back({size() + own.first, size() + own.last});
  std::vector<Index> all;
  for (Index copy = 0; copy < count(); ++copy) {
    std::ranges::copy(rows(copy), std::back_inserter(all));
    for (const Index row : more.rows(copy)) all.push_back(first + row);
  }
  rows_ = std::move(all);
}

std::vector<Copies::Origin> Copies::origins() const {
  std::vector<Origin> all(rows_.size());
  for (Index copy = 0; copy < count(); ++copy) {
    Index original = 0;
    for (const Index row : rows(copy)) all[row] = {original++, copy};
  }
  return all;
}

void Copies::turn(Columns& values, Range copies, bool back) const {
  const Index columns = values.count / copies.size();
  std::vector<Rotation> maps(maps_.begin() + copies.first, maps_.begin() + copies.last);
  for (Rotation& q : maps) {
    if (back) q = {rotated(q, {1, 0, 0}), rotated(q, {0, 1, 0}), rotated(q, {0, 0, 1})};
  }
  for (const Range vector : vectors_) {
    Complex* next = values.row(vector.first);
    for (const Rotation& q : maps) {
      (vector.size() == 2 ? map_vectors<2> : map_vectors<3>)(q, next, columns, values.count);
      next += columns;
    }
  }
}

Columns Copies::gathered(const Columns& field, Range copies) const {
  const Index each = size();
  Columns values = Columns::zeros(each, field.count * copies.size());
  Complex* next = values.row(0);
  for (Index k = 0; k < each; ++k) {
    for (Index copy = copies.first; copy < copies.last; ++copy) {
      const Complex* const from = field.row(rows_[copy * each + k]);
      for (Index c = 0; c < field.count; ++c) *next++ = from[c];
    }
  }
  turn(values, copies, true);
  return values;
}

void Copies::add_scattered(Columns values, Range copies, Columns& field) const {
  turn(values, copies, false);
  const Complex* next = values.row(0);
  for (Index k = 0, each = size(); k < each; ++k) {
    for (Index copy = copies.first; copy < copies.last; ++copy) {
      Complex* const to = field.row(rows_[copy * each + k]);
      for (Index c = 0; c < field.count; ++c) to[c] += *next++;
    }
  }
}

}  // namespace zq
