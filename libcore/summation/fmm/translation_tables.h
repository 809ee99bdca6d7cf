#pragma once

#include "support/types.h"

// Expansions use the box's edge as their unit, and k is the wavenumber in that unit:
//   e^(ik|x - y|) / |x - y| = sum over n, m of J_n(|y|) B_nm(y / |y|) H_n(|x|) B_nm(x / |x|).
// J_n = (2n + 1)!! j_n(kr) / k^n tends to r^n and H_n = i k^(n+1) h_n(kr) / (2n - 1)!! to r^(-n-1)
// as k tends to 0, so one code serves Laplace and Helmholtz. B_nm are the real Schmidt
// semi-normalised harmonics; degree n takes the places n^2 + m for cosines and n^2 + n + m for
// sines.
namespace zq {

inline constexpr int kHighestDegree = 110;

constexpr Index expansion_size(int degree) { return Index{degree + 1} * (degree + 1); }

/// A matrix stored in panels of kPanelRows rows, column by column within each panel. Its leading
/// rows and columns can be used alone.
struct PanelMatrix {
  static constexpr int kPanelRows = 4;

  PanelMatrix() = default;
  PanelMatrix(int row_count, int column_count, int part_count);
  double& at(int row, int column, int part = 0);
  [[nodiscard]] const double* panel(int first_row) const {
    return values.data() + Index{first_row} * columns * parts;
  }

  int rows = 0;
  int columns = 0;
  /// 2 for complex entries.
  int parts = 1;
  std::vector<double> values;
};

/// The change of one degree's coefficients under a quarter turn about the y axis. It keeps
/// cosines and sines apart, and each parity of m comes from one parity.
struct QuarterTurn {
  struct Part {
    /// The places within the degree of the first input and output; both step by 2.
    int input = 0;
    int output = 0;
    PanelMatrix matrix;
  };
  std::array<Part, 4> forward;
  std::array<Part, 4> backward;
};
QuarterTurn quarter_turn(int degree);

/// For each m, the matrix from the multipole coefficients of degrees m, ..., `degree` to the local
/// ones about a centre `distance` further along the z axis. Real if k = 0.
std::vector<PanelMatrix> coaxial_translation(Complex k, double distance, int degree);

/// J_n(r) and H_n(r) for n = 0, ..., degree.
std::vector<ExtendedComplex> regular_radials(Complex k, double r, int degree);
std::vector<ExtendedComplex> singular_radials(Complex k, double r, int degree);

}  // namespace zq
