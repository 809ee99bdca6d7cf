#pragma once

#include "geometry/interpolation/atlas.h"
#include "geometry/interpolation/reparametrisation.h"
#include "support/columns.h"

namespace zq {

/// Below this, an interpolant keeps to a field's plain values.
inline constexpr double kPlainEnough = 1e-15;

/// The grids that a solve works on. They start as the bodies' own, and may become finer ones, or on
/// sphere-like bodies ones with other poles.
class WorkingGrids {
 public:
  /// Finer grids may have so many nodes in a period.
  WorkingGrids(const Boundary& own, Index node_limit);

  [[nodiscard]] const std::shared_ptr<const Atlas>& atlas() const { return atlas_; }
  [[nodiscard]] const Atlas& own() const { return *own_; }
  [[nodiscard]] bool are_own() const { return atlas_ == own_; }

  /// Takes the first grids that can work: with the poles where they suit the shapes, if `may_move`,
  /// and fine enough for the waves and for the gaps. Refuses waves that need too many nodes.
  void start(Complex wavenumber, double tolerance, bool may_move);
  /// Takes grids on which these spectra, one for each body, should lose `factor` times less.
  /// Returns false if that would pass the limit.
  bool refine(const std::vector<Spectrum>& spectra, double factor);

  /// A field's interpolant, between the own grids and working ones.
  [[nodiscard]] Columns from_own(const Columns& field) const;
  [[nodiscard]] Columns to_own(const Boundary& working, const Columns& field) const;
  [[nodiscard]] Columns from_earlier(const Boundary& working, const Columns& field) const;

 private:
  using Counts = std::vector<std::array<Index, 2>>;

  [[nodiscard]] Counts counts() const;
  [[nodiscard]] Index rounded_up(std::size_t body, int axis, double count) const;
  [[nodiscard]] Index rows_of(const Counts& counts) const;
  void take(const Counts& counts);
  void move_poles(double tolerance);

  std::shared_ptr<const Atlas> own_;
  std::shared_ptr<const Atlas> atlas_;
  Index node_limit_;
  std::vector<Reparametrisation> parameters_;
};

}  // namespace zq
