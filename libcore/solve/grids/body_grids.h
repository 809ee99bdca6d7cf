#pragma once

#include "geometry/interpolation/chart.h"
#include "geometry/interpolation/reparametrisation.h"
#include "geometry/patches/patch_grids.h"
#include "support/columns.h"

namespace zq {

/// Names one of a body's grids.
struct Counts {
  /// The nodes along each axis of the grid, or of each patch in turn. A plane has those of its
  /// ring, and then the digits that its window and its faces serve.
  std::vector<Index> along;
  Closeness closeness{};
  /// Of the shortest waves, which a surface's closeness allows for as it grows.
  double wavenumber = 0;
  /// Of the longest waves along a plane, which its window must hold.
  double least_wavenumber = 0;
  /// Whether a plane's density matters only by what it does to the bodies.
  bool unseen = false;

  bool operator==(const Counts&) const = default;
};

/// Factors on the nodes along u and v. The axes of patches all take the first.
using Growth = std::array<double, 2>;

/// The first twin is to have this share of the tolerance as its error. Spectra predict that only to
/// within a digit.
inline constexpr double kFirstShare = 0.1;

/// What a solve's first grid must serve on one body.
struct Needs {
  /// Of the medium with the shortest waves.
  Complex wavenumber = 0;
  double tolerance = 0;
  /// A grid that is coarser than the given one should still reach this.
  double aim = 0;
  /// Whether it has neighbours, which its waves reach through the plain sum.
  bool among_others = false;
  /// To the nearest place where a result is wanted.
  double distance = 0;
  /// Of the data on the given grid, and whether they are known only there.
  Spectrum data{};
  bool data_at_nodes = false;
  /// As Formulation has it.
  bool steep = false;
  /// Whether there is a substrate, and the least and the greatest wavenumber along its plane.
  bool over_plane = false;
  std::array<double, 2> along_plane{};
};

/// The grids that a solve may put on one body. It refers to the body.
class BodyGrids {
 public:
  /// The `layout` has the parameters of a smooth body's grids, and the size that stands for the
  /// given one. They keep a symmetry of this order, as order_of_shapes() gives it.
  static std::unique_ptr<BodyGrids> of(const Body& own, const WorkingLayout& layout, Index order);

  BodyGrids() = default;
  virtual ~BodyGrids() = default;
  BodyGrids(const BodyGrids&) = delete;
  BodyGrids& operator=(const BodyGrids&) = delete;

  [[nodiscard]] virtual Counts given() const = 0;
  [[nodiscard]] virtual Body body_on(const Counts& counts) const = 0;
  [[nodiscard]] virtual double nodes_of(const Counts& counts) const = 0;

  /// The grid to start with, whose twin serves the needs too. The chart is the given grid's.
  [[nodiscard]] virtual Counts first(const Chart& chart, const Needs& needs) const = 0;
  /// The grid that checks a solution to this tolerance. Its error is several times as large,
  /// whatever the cause.
  [[nodiscard]] virtual Counts twin_of(const Counts& counts, double tolerance) const = 0;
  /// An axis that grows at all grows so much that the old count can be its twin.
  [[nodiscard]] virtual Counts grown(const Counts& counts, Growth growth,
                                     double tolerance) const = 0;

  /// The next grid on the way to one that holds some data, from their values on this grid's body.
  /// A smooth body's grid stays, since spectra steer it.
  [[nodiscard]] virtual Counts grown_for(const Counts& counts, const Body&, const Columns& /*data*/,
                                         const Needs&) const {
    return counts;
  }
  /// A smaller grid to work on, which still has a twin. Most grids stay as they are.
  [[nodiscard]] virtual Counts shrunk(const Counts& counts) const { return counts; }

  /// A field's interpolant, between the own grid and another.
  [[nodiscard]] virtual Field from_own(const Field& field, const Body& to) const = 0;
  [[nodiscard]] virtual Field to_own(const Field& field, const Body& from) const = 0;
};

/// A field's interpolant, between two grids with the same parameters.
Field interpolated(const Field& field, const Body& from, const Body& to);

/// What a result feels of the share that a grid with this step loses of a density. Short waves die
/// on their way to it. But whatever makes the density rough also turns them into long ones, so any
/// result feels the square.
double felt_loss(double lost, double distance, double step);

/// A multiple of the unit, which is larger or smaller by about a ratio.
Index next_count(Index count, Index unit, double ratio, bool up);
/// The same for a ring about the axis of a symmetry of this order.
Index next_ring(Index count, Index order, bool up);
/// The working ring whose twin holds a vector field with so many modes, and with those of waves
/// that turn by so many radians in the ring's radius.
Index first_ring(double modes, double phase, double tolerance, Index order);
Index rounded_count(double count);

std::unique_ptr<BodyGrids> plane_grids(const Body& own, Index order);
std::unique_ptr<BodyGrids> smooth_grids(const Body& own, const WorkingLayout& layout, Index order);
std::unique_ptr<BodyGrids> graded_grids(const Body& own, Index order);

}  // namespace zq
