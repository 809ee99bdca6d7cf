#pragma once

#include <span>

#include "support/limits.h"

// Lattices in any dimension, given by a basis.
namespace zq {

template <class Number>
using LatticeVector = std::array<Number, limits::kLatticeDimension>;
/// A list of vectors.
template <class Number>
using LatticeMatrix = LatticeVector<LatticeVector<Number>>;

/// The points n - centre for all whole vectors n, with the metric x = |triangle (n - centre)|^2 and
/// a phase that is linear in n.
template <class Real>
struct LatticeCloud {
  int dimension = 0;
  /// Row i starts at column i.
  LatticeMatrix<Real> triangle{};
  LatticeVector<Real> centre{};
  /// The phase at n is e^(2 pi i turns . n).
  LatticeVector<Real> turns{};

  /// Bounds the number of points with x up to `most`.
  [[nodiscard]] double count_within(Real most) const {
    double count = 1;
    for (int i = 0; i < dimension; ++i)
      count *= static_cast<double>(2 * std::sqrt(most) / triangle[i][i] + 1);
    return count;
  }

  [[nodiscard]] Real x_at(const LatticeVector<Real>& n) const {
    Real x = 0;
    for (int i = 0; i < dimension; ++i) {
      Real part = 0;
      for (int j = i; j < dimension; ++j) part += triangle[i][j] * (n[j] - centre[j]);
      x += part * part;
    }
    return x;
  }

  /// Calls visit(n, x, turns . n) for each point with x up to `most`.
  template <class Visit>
  void visit_within(Real most, const Visit& visit) const {
    LatticeVector<Real> n{};
    visit_layer(dimension - 1, most, 0, 0, n, visit);
  }

 private:
  /// The coordinates above `axis` are set, and have given so much of x and of the phase.
  template <class Visit>
  void visit_layer(int axis, Real most, Real x, Real phase, LatticeVector<Real>& n,
                   const Visit& visit) const {
    Real offset = 0;
    for (int j = axis + 1; j < dimension; ++j) offset += triangle[axis][j] * (n[j] - centre[j]);
    const Real step = triangle[axis][axis];
    const Real reach = std::sqrt(std::max<Real>(most - x, 0));
    const Real own_centre = centre[axis];
    const Real own_turns = turns[axis];
    const Real last = own_centre + (reach - offset) / step;
    const Real first = own_centre - (reach + offset) / step;
    auto whole = static_cast<Index>(first);
    for (whole += static_cast<Real>(whole) < first ? 1 : 0; static_cast<Real>(whole) <= last;
         ++whole) {
      const Real k = n[axis] = static_cast<Real>(whole);
      const Real part = step * (k - own_centre) + offset;
      if (axis == 0) {
        visit(n, x + part * part, phase + k * own_turns);
      } else {
        visit_layer(axis - 1, most, x + part * part, phase + k * own_turns, n, visit);
      }
    }
  }
};

/// A lattice with a basis of short vectors, in which all coordinates here are meant.
class BravaisLattice {
 public:
  /// `basis` has d vectors of d numbers, one after the other. Refuses a singular one.
  explicit BravaisLattice(std::span<const double> basis);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] Extended volume() const { return volume_; }
  /// About the side of a cube of that volume.
  [[nodiscard]] double length() const { return length_; }
  /// Short vector i is the sum of change()[i][j] times the given vector j.
  [[nodiscard]] const LatticeMatrix<Extended>& change() const { return change_; }

  /// A whole vector plus a rest, whose numbers are at most 1/2 in size. A rest that is only the
  /// round-off of the given numbers is 0.
  struct Split {
    LatticeVector<Extended> whole{};
    LatticeVector<Extended> rest{};
  };
  /// The coordinates of a point of space, and those of a wave vector in the dual basis. An empty
  /// vector is 0. Refuses one of another dimension, or so long that its rest is lost.
  [[nodiscard]] Split place_of(std::span<const double> point) const;
  [[nodiscard]] Split turns_of(std::span<const double> wave) const;

  /// The points z - centre, with x = pi |z - centre|^2 / length^2.
  template <class Real>
  [[nodiscard]] LatticeCloud<Real> cloud(const LatticeVector<Extended>& centre,
                                         const LatticeVector<Extended>& turns) const {
    LatticeCloud<Real> found{dimension_};
    const Extended scale = kRootOfPi / length_;
    for (int i = 0; i < dimension_; ++i) {
      for (int j = i; j < dimension_; ++j)
        found.triangle[i][j] = static_cast<Real>(scale * triangle_[i][j]);
      found.centre[i] = static_cast<Real>(centre[i]);
      found.turns[i] = static_cast<Real>(turns[i]);
    }
    return found;
  }

  /// The same for the dual lattice, with x = pi |k - centre|^2 length^2. The cloud has its
  /// coordinates in the reverse order.
  template <class Real>
  [[nodiscard]] LatticeCloud<Real> dual_cloud(const LatticeVector<Extended>& centre,
                                              const LatticeVector<Extended>& turns) const {
    LatticeCloud<Real> found{dimension_};
    const Extended scale = kRootOfPi * length_;
    const int last = dimension_ - 1;
    for (int i = 0; i <= last; ++i) {
      for (int j = i; j <= last; ++j)
        found.triangle[i][j] = static_cast<Real>(scale * inverse_[last - j][last - i]);
      found.centre[i] = static_cast<Real>(centre[last - i]);
      found.turns[i] = static_cast<Real>(turns[last - i]);
    }
    return found;
  }

  /// The products of the vectors that are dual to the given basis, times length^2.
  [[nodiscard]] LatticeMatrix<Extended> dual_metric() const;

 private:
  static constexpr Extended kRootOfPi = 1 / std::numbers::inv_sqrtpi_v<Extended>;

  void orthogonalise(int k);
  void reduce(std::span<const double> basis);

  int dimension_;
  LatticeMatrix<Extended> vectors_{};
  LatticeMatrix<Extended> change_{};
  /// Vector j is the sum of triangle_[i][j] times the unit vector axes_[i].
  LatticeMatrix<Extended> axes_{};
  LatticeMatrix<Extended> triangle_{};
  LatticeMatrix<Extended> inverse_{};
  Extended volume_ = 1;
  double length_ = 1;
};

/// Refuses a cloud with more points up to `most` than the limit.
void check_point_count(const LatticeCloud<Extended>& cloud, Extended most);

}  // namespace zq
