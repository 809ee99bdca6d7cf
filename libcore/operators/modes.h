#pragma once

#include "geometry/symmetry/symmetry.h"
#include "operators/linear_map.h"

namespace zq {

/// One part of a vector, with these quantities at each node of some bodies.
struct VectorPart {
  BodyList bodies;
  Quantities quantities;
};

/// The Fourier modes of a field over its sectors, each as a field on the first sector. Mode m has
/// the factor e^(2 pi i m c / n) in sector c, and its vectors turn with the sectors.
std::vector<Columns> modes_of(const Copies& sectors, const Columns& field);

/// Splits vectors on a symmetric boundary into shares that no operator with that symmetry mixes.
///
/// A share is one Fourier mode. With a mirror across the equator, it is that mode's even or odd
/// half, which only needs the rows on one side. With a mirror through the axis, the image of mode
/// -m is a mode m, and joins that share as further columns.
class Modes {
 public:
  /// A mirror moves the nodes and reflects each vector. Where it does more, as to a magnetic field,
  /// `parity` is that map within each node.
  Modes(const Symmetry& symmetry, std::span<const VectorPart> parts,
        std::span<const SparseChain> parity = {});
  /// For one part on all bodies.
  Modes(const Symmetry& symmetry, const Quantities& quantities)
      : Modes(symmetry, std::array{VectorPart{every_body(symmetry.boundary()), quantities}}) {}

  [[nodiscard]] const Copies& sectors() const { return sectors_; }
  /// The rows of the first sector that a share has.
  [[nodiscard]] const std::vector<Index>& kept() const { return kept_; }
  /// From a mode to those rows.
  [[nodiscard]] SparseMap keeping() const;

  /// The shares of each mode, which follow one another.
  [[nodiscard]] Index halves() const { return std::ssize(bases_); }
  [[nodiscard]] Index shares() const { return modes_ * halves(); }
  [[nodiscard]] Index mode_of(Index share) const { return share / halves(); }
  /// From a share's rows to its mode.
  [[nodiscard]] const SparseMap& basis(Index share) const { return bases_[share % bases_.size()]; }
  /// The same, but rows on the equator stay as they are, and so no parity matters on the kept side.
  [[nodiscard]] SparseMap unfolding(Index share) const;

  /// Takes a map from a vector of `from` to one of these, and returns its part between their first
  /// sectors. Empty if that is not all that those rows have.
  [[nodiscard]] std::optional<SparseMap> within_sector(std::span<const SparseChain> map,
                                                       const Modes& from) const;

  [[nodiscard]] std::vector<Columns> split(const Columns& field) const;
  /// The way back, to so many columns. A share without values counts as 0.
  [[nodiscard]] Columns joined(const std::vector<Columns>& shares, Index columns) const;

 private:
  /// Whether the mode has another as its mirror image.
  [[nodiscard]] bool paired(Index mode) const {
    return meridian_ && mode > 0 && 2 * mode < sectors_.count();
  }
  /// The mirror image of a mode, which is one with this number.
  [[nodiscard]] Columns mirrored(const Columns& values, Index mode) const;
  void halve(const SparseMap& equator, const std::vector<Index>& images);

  Copies sectors_;
  std::vector<Copies::Origin> origins_;
  Index modes_;
  std::vector<Index> kept_;
  /// For the even and the odd half, or for the whole: to a mode, and from one.
  std::vector<SparseMap> bases_;
  std::vector<SparseMap> parts_;
  /// The mirror through the axis, and for each row the sector that it comes to lie in.
  std::optional<SparseMap> meridian_;
  std::vector<Index> landings_;
};

}  // namespace zq
