#pragma once

#include "physics/scattering/t_matrix.h"
#include "solve/head_start.h"

namespace zq {

/// The T-matrices of one boundary, for one problem after another. Each solve has a head start from
/// the last. The problems are exterior ones with a real wavenumber, whose waves are within reach.
class TMatrixSweep {
 public:
  /// The goal must have digits, and `node_limit` is as for solve().
  TMatrixSweep(const Boundary& boundary, Goal goal, Index node_limit);

  struct Found {
    Columns entries;
    Index degree = 0;
    /// Of the entries, whose size is the largest one.
    Budget budget{};
    /// The norm of what the degree leaves out, over that, and the least degree that holds the
    /// digits.
    double left_out = 0;
    Index needed = 0;
  };
  /// About the origin, with the least degree that holds the digits. With a given one, each of its
  /// waves is resolved on its own, however weak it is.
  Found about_origin(const Problem& problem, std::optional<Index> degree);

  /// Makes numbers of a T-matrix. It gets the budget of a plane wave's far field and makes it
  /// theirs, and it sets the gain of those errors.
  using Reader = std::function<Field(const TMatrix&, Budget&, double& gain)>;
  /// To the digits of those numbers, which must not depend on the centre or the frame.
  std::pair<Field, Budget> in_any_frame(const Problem& problem, const Reader& reader);

 private:
  /// A centre and a frame, and how often the bodies repeat about its axis, as RegularWaves has it.
  struct Placing {
    Vec3 centre{};
    Rotation frame = kNoRotation;
    Index turns = 1;
  };
  struct Solved;
  [[nodiscard]] WaveBasis basis_for(const Problem& problem, const Placing& placing,
                                    Index least) const;
  Solved solved(const Problem& problem, const std::shared_ptr<const RegularWaves>& waves,
                const Reader& reader);
  Solved to_digits(const Problem& problem, const Placing& placing, const Reader& reader);

  Boundary boundary_;
  Goal goal_;
  Index node_limit_;
  Placing own_;
  HeadStart head_start_;
  /// How many more degrees the last problem needed than its size alone asks for.
  Index more_degrees_ = 0;
};

}  // namespace zq
