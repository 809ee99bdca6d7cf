#pragma once

#include "accuracy/tightening.h"
#include "geometry/interpolation/atlas.h"
#include "solve/grids/body_grids.h"
#include "solve/problem.h"

namespace zq {

/// One grid on each body.
using Layout = std::vector<Counts>;

/// The grids that a solve works on, and their twins, which check it. They may be finer or coarser
/// than the bodies' own, and on sphere-like bodies have other poles.
class WorkingGrids {
 public:
  /// It starts with the own grids. Twins may have `node_limit` nodes in a period. With 0 the
  /// working grids stay the own, and their twins are finer.
  WorkingGrids(const Boundary& own, Index node_limit, double tolerance);

  [[nodiscard]] const Atlas& own() const { return *own_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] Layout twin() const { return twin_of(layout_); }
  [[nodiscard]] Boundary boundary_of(const Layout& layout) const;

  /// Whether results are wanted only where the own grids' shortest waves have died.
  [[nodiscard]] bool distant() const;
  /// Whether any is wanted within a step of a surface with edges.
  [[nodiscard]] bool beside_faces() const;
  /// The same grids on bodies that are off by what such places see of their shapes' likely error.
  [[nodiscard]] WorkingGrids with_likely_shapes() const;

  /// Refuses waves that need too many nodes, wherever start() would put the poles.
  void check_reach(Complex wavenumber) const;
  /// Takes the first grids that may work: with the poles where they suit the shapes, and fine
  /// enough for the waves, the gaps and the data. `distances` go from each body to the nearest
  /// place where a result is wanted. Of the `needs`, it fills in what belongs to one body.
  void start(const GivenData& data, std::vector<double> distances, Needs needs);
  /// Goes on from the grids of a like problem, and keeps them unless its twins are too coarse for
  /// these waves.
  bool resume(const WorkingGrids& earlier, Complex wavenumber);

  /// The largest share that a result feels of what some grids lose of these spectra, one for each
  /// body.
  [[nodiscard]] double felt(const Boundary& boundary, const std::vector<Spectrum>& spectra) const;
  /// One body's spectrum, with each amplitude lowered to what a result feels of an error in it.
  [[nodiscard]] Spectrum as_felt(Spectrum spectrum, const Boundary& boundary,
                                 std::size_t body) const;
  /// Takes grids on which the error of densities with these spectra should be `factor` times less.
  /// Returns false, and changes nothing, if that would pass the limit.
  bool refine(const Boundary& boundary, std::vector<Spectrum> spectra, double factor,
              GridControl::Axes axes);

  /// The sides of gaps that were a few steps wide on the first twin, and have no pole in them.
  [[nodiscard]] Index gaps() const;
  /// The bodies that lie near another, and are so small that they fall between the nodes of its
  /// twin. Neither of its grids answers them.
  [[nodiscard]] BodyList unseen(const Boundary& twin) const;

  [[nodiscard]] BoundaryData data_on(const Boundary& working, const GivenData& data) const;
  /// A field's interpolant, between the own grids and working ones.
  [[nodiscard]] Columns from_own(const Columns& field, const Boundary& working) const;
  [[nodiscard]] Columns to_own(const Columns& field, const Boundary& working) const;

 private:
  [[nodiscard]] Layout twin_of(const Layout& layout) const;
  [[nodiscard]] Layout given() const;
  [[nodiscard]] double rows_of(const Layout& layout) const;
  [[nodiscard]] bool fits(const Layout& layout) const;
  /// Bodies that share a symmetry keep it only with the same count along u.
  [[nodiscard]] Layout evened(Layout layout) const;
  /// Takes a layout if it fits, and returns whether that changed anything.
  bool adopt(Layout layout);
  [[nodiscard]] bool moved(std::size_t body) const {
    return !poles_[body].parameters.is_identity();
  }
  void take_layouts(const std::vector<WorkingLayout>& layouts);
  void check_waves(Complex wavenumber) const;
  void move_poles();
  void resolve_gaps(double aim);
  bool grow_past_aliases(const Boundary& twin, const GivenData& data, double allowed);
  bool grow_faces(const GivenData& data);
  void resolve_data(const GivenData& data);

  std::shared_ptr<const Atlas> own_;
  Index node_limit_;
  double tolerance_;
  std::vector<std::shared_ptr<const BodyGrids>> bodies_;
  std::vector<WorkingLayout> poles_;
  /// On the given layout, with those poles.
  Boundary laid_out_;
  /// Of those shapes together, as order_of_shapes() gives it.
  Index order_ = 1;
  std::vector<double> distances_;
  /// By body, those that its poles do not allow for.
  std::vector<std::vector<Gap>> gaps_;
  Layout layout_;
};

/// The same field on other working grids of the same bodies.
Columns transferred(const Columns& field, const Boundary& from, const Boundary& to);

/// By body, of each column over its largest value.
std::vector<Spectrum> spectra_of(const Boundary& boundary, const BoundaryData& data,
                                 double tolerance);

}  // namespace zq
