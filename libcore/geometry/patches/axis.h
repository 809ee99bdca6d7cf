#pragma once

#include <memory>

#include "geometry/corners/edge.h"
#include "geometry/corners/grading.h"

namespace zq {

/// One direction of a patch: where its nodes lie, what they weigh, and how values go on between
/// them. A place counts mean steps, and the axis maps it to a fraction of the patch.
class Axis {
 public:
  explicit Axis(Index nodes) : nodes_(nodes) {}
  virtual ~Axis() = default;
  Axis(const Axis&) = delete;
  Axis& operator=(const Axis&) = delete;

  [[nodiscard]] Index nodes() const { return nodes_; }
  [[nodiscard]] virtual double place(Index node) const { return static_cast<double>(node); }
  /// The fraction that a node stands for in the plain sum.
  [[nodiscard]] virtual double weight(Index node) const = 0;
  /// The distance between the nodes about a place.
  [[nodiscard]] virtual double step(double /*place*/) const { return 1; }
  [[nodiscard]] virtual bool has_margin() const { return false; }
  /// Those that name it in a file.
  [[nodiscard]] virtual std::vector<double> numbers() const = 0;

  [[nodiscard]] virtual Fraction fraction(double place) const = 0;
  /// The derivative of the fraction.
  [[nodiscard]] virtual double rate(double place) const = 0;
  /// By how much a shift of the place changes the fraction. A short one keeps its own digits.
  [[nodiscard]] virtual double change(double place, double shift) const = 0;
  /// Roughly the nearest complex shift that changes the fraction by so much.
  [[nodiscard]] virtual Complex shift_for(double place, Complex change) const {
    return change / rate(place);
  }
  [[nodiscard]] virtual double place_of(Fraction at) const = 0;

  /// A range of places where one function of some nodes' values interpolates them.
  struct Cell {
    double from = 0;
    double to = 0;
    /// Those beyond an end stand for the node at that end.
    Range nodes{};
    /// Of the interpolant times the rate, if that is a polynomial.
    Index degree = std::numeric_limits<int>::max();
  };
  [[nodiscard]] virtual Range cells() const = 0;
  [[nodiscard]] virtual Cell cell(Index number) const = 0;
  [[nodiscard]] virtual Index cell_at(double place) const = 0;
  /// Those that a node has a share in.
  [[nodiscard]] virtual Range cells_of(Index node) const {
    return {cell_at(place(node)), cell_at(place(node)) + 1};
  }
  /// Writes the weight of each of a cell's nodes in the interpolant.
  virtual void cardinals(Index cell, double place, double* values) const = 0;
  [[nodiscard]] Index node_at(Index number) const {
    return std::clamp<Index>(number, 0, nodes_ - 1);
  }

  /// Values like the error of interpolating these, which have `width` numbers for each node.
  [[nodiscard]] virtual Field likely_error(const Field& values, Index width) const = 0;

 private:
  Index nodes_;
};

using SharedAxis = std::shared_ptr<const Axis>;

/// Equal steps around a circle, with the trigonometric interpolant. A curve has a ring of one node
/// across it.
SharedAxis ring_axis(Index nodes);

/// Whole places under a Grading, for the side of a curve. Between two nodes, values follow the
/// polynomial through the 16 nearest.
SharedAxis step_axis(const Grading& grading);

/// The nodes at each end of such an axis whose steps shrink by a large factor from one to the next.
Index steep_nodes(const Axis& steps);

/// How Gauss's nodes crowd toward the edges of a surface. With t from 0 to 1, the fraction's rate
/// is the square of t^powers[0] (1 - t)^powers[1]. Values times that root follow a polynomial in t.
struct Crowding {
  Index nodes = 0;
  std::array<int, 2> powers{};
  /// The places leave out so much of t at each end, which keeps the nodes off the edge.
  std::array<double, 2> margins{};
  /// At these ends the patch shrinks to a point, and values follow a polynomial only times the
  /// distance from it. That lets them grow nearly like its inverse, as a charge at a tip does.
  std::array<bool, 2> steep_tips{};

  /// Refuses numbers that give no such axis.
  void check() const;

  static constexpr Index kLeastNodes = 2;
  static constexpr int kMostPower = 2;
  /// A longer axis has several polynomials, so that rows stay short.
  static constexpr Index kMostNodesACell = 48;
  /// The least count from this one on that fills its cells evenly.
  static Index rounded_up(Index nodes) {
    const Index cells = ceil_div(nodes, kMostNodesACell);
    return cells * ceil_div(nodes, cells);
  }
};

SharedAxis gauss_axis(const Crowding& crowding);

}  // namespace zq
