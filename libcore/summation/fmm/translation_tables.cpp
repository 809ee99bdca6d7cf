#include "summation/fmm/translation_tables.h"

#include <algorithm>
#include <cmath>

namespace zq {
namespace {

using Column = std::vector<ExtendedComplex>;

Extended root(Extended numerator, Extended denominator) {
  return std::sqrt(numerator / denominator);
}

/// Wigner's d^n(pi/2) for orders >= 0, by recurrence down from its last row (Trapani and Navaza).
std::vector<std::vector<Extended>> wigner_matrix(int n) {
  std::vector<std::vector<Extended>> d(n + 2, std::vector<Extended>(n + 1));
  d[n][n] = std::ldexp(1.0L, -n);
  for (int j = n; j > 0; --j) d[n][j - 1] = -root(n + j, n - j + 1) * d[n][j];
  for (int m = n - 1; m >= 0; --m) {
    const Extended scale = root(1, (n - m) * (n + m + 1));
    const Extended further = root((n - m - 1) * (n + m + 2), 1);
    for (int j = 0; j <= n; ++j) d[m][j] = scale * (2 * j * d[m + 1][j] - further * d[m + 2][j]);
  }
  return d;
}

std::array<QuarterTurn::Part, 4> turn_parts(int n, const std::vector<std::vector<Extended>>& d,
                                            bool backward) {
  std::array<QuarterTurn::Part, 4> parts;
  for (int kind = 0; kind < 4; ++kind) {
    const int sine = kind / 2;
    const int first_output = sine + kind % 2;
    const int input_parity = (n + first_output + sine) % 2;
    const int first_input = sine == 1 && input_parity == 0 ? 2 : input_parity;
    QuarterTurn::Part& part = parts[kind];
    part = {first_input + sine * n, first_output + sine * n,
            PanelMatrix((n - first_output + 2) / 2, (n - first_input + 2) / 2, 1)};
    for (int row = 0; row < part.matrix.rows; ++row) {
      for (int column = 0; column < part.matrix.columns; ++column) {
        const int to = first_output + 2 * row;
        const int from = first_input + 2 * column;
        const Extended scale =
            ((to + from) % 2 == 0 ? 2 : -2) * root(1, (to == 0 ? 2 : 1) * (from == 0 ? 2 : 1));
        part.matrix.at(row, column) =
            static_cast<double>(scale * (backward ? d[to][from] : d[from][to]));
      }
    }
  }
  return parts;
}

/// The re-expansion coefficients E(l, n) of h_n Y_n^m in the j_l Y_l^m for l >= n, one column n at
/// a time. Their recurrences come from differentiating in z and in x + iy (Gumerov and Duraiswami).
class CoaxialRecurrence {
 public:
  CoaxialRecurrence(ExtendedComplex z, int degree) : top_(2 * degree), sectorial_(top_ + 2) {
    const ExtendedComplex i(0, 1);
    ExtendedComplex previous = std::exp(i * z) / z;
    ExtendedComplex hankel = -i * previous;
    for (int l = 0; l <= top_; ++l) {
      sectorial_[l] = (l % 2 == 0 ? 1 : -1) * root(2 * l + 1, 1) * hankel;
      const ExtendedComplex next = Extended(2 * l + 1) / z * hankel - previous;
      previous = hankel;
      hankel = next;
    }
    start_order();
  }

  [[nodiscard]] const Column& column() const { return current_; }

  void next_degree() {
    for (int l = n_ + 1; l < top_ - n_; ++l) {
      previous_[l] =
          (step_[n_] * previous_[l] - step_[l + 1] * current_[l + 1] + step_[l] * current_[l - 1]) /
          step_[n_ + 1];
    }
    previous_.swap(current_);
    ++n_;
  }

  void next_order() {
    const int m = m_++;
    const auto raise = [&](int l) { return root((l + m) * (l + m + 1), 4 * l * l - 1); };
    const auto lower = [&](int l) { return root((l - m) * (l - m - 1), 4 * l * l - 1); };
    const Column old = sectorial_;
    for (int l = m + 1; l < top_ - m; ++l)
      sectorial_[l] = (raise(l) * old[l - 1] + lower(l + 1) * old[l + 1]) / raise(m + 1);
    start_order();
  }

 private:
  void start_order() {
    n_ = m_;
    current_ = sectorial_;
    previous_.assign(top_ + 2, 0);
    step_.assign(top_ + 2, 0);
    for (int l = m_ + 1; l <= top_; ++l) step_[l] = root(l * l - m_ * m_, 4 * l * l - 1);
  }

  int top_;
  int m_ = 0;
  int n_ = 0;
  Column sectorial_;
  Column current_;
  Column previous_;
  /// The coupling of degrees l - 1 and l under d/dz.
  std::vector<Extended> step_;
};

}  // namespace

PanelMatrix::PanelMatrix(int row_count, int column_count, int part_count)
    : rows(row_count),
      columns(column_count),
      parts(part_count),
      values(ceil_div(rows, kPanelRows) * kPanelRows * columns * parts) {}

double& PanelMatrix::at(int row, int column, int part) {
  const Index within = row % kPanelRows;
  return values[((row - within) * columns + Index{column} * kPanelRows + within) * parts + part];
}

QuarterTurn quarter_turn(int degree) {
  const auto d = wigner_matrix(degree);
  return {turn_parts(degree, d, false), turn_parts(degree, d, true)};
}

std::vector<PanelMatrix> coaxial_translation(Complex k, double distance, int degree) {
  // A smaller wavenumber changes nothing in double precision, and would overflow h_n.
  const ExtendedComplex wavenumber = std::abs(k) < 1e-18 ? 1e-18 : k;
  Column singular_scale(degree + 1);
  Column regular_scale(degree + 1);
  ExtendedComplex scale = 1;
  for (int n = 0; n <= degree; ++n) {
    singular_scale[n] = ExtendedComplex(0, 1) * wavenumber * scale * root(2 * n + 1, 1);
    regular_scale[n] = scale * root(2 * n + 1, 1);
    scale *= wavenumber / Extended(2 * n + 3);
  }

  std::vector<PanelMatrix> matrices;
  CoaxialRecurrence recurrence(wavenumber * Extended(distance), degree);
  for (int m = 0; m <= degree; ++m, recurrence.next_order()) {
    PanelMatrix& matrix = matrices.emplace_back(degree + 1 - m, degree + 1 - m, k == 0.0 ? 1 : 2);
    for (int n = m; n <= degree; ++n, recurrence.next_degree()) {
      for (int l = n; l <= degree; ++l) {
        const Complex entry(recurrence.column()[l] * singular_scale[n] * regular_scale[l]);
        for (int part = 0; part < matrix.parts; ++part) {
          const double value = part == 0 ? entry.real() : entry.imag();
          matrix.at(l - m, n - m, part) = value;
          matrix.at(n - m, l - m, part) = (n + l) % 2 == 0 ? value : -value;
        }
      }
    }
  }
  return matrices;
}

// Miller's downward recurrence on f_n = J_n / r^n, from a degree where f is near 1.
std::vector<ExtendedComplex> regular_radials(Complex k, double r, int degree) {
  const ExtendedComplex square = ExtendedComplex(k * r) * ExtendedComplex(k * r);
  Column values(degree + 1);
  const int top = degree + 1 + static_cast<int>(std::abs(square));
  ExtendedComplex above = std::exp(-square / (4.0L * top + 10));
  ExtendedComplex current = std::exp(-square / (4.0L * top + 6));
  for (int n = top; n > 0; --n) {
    const ExtendedComplex below = current - square * above / ((2.0L * n + 1) * (2 * n + 3));
    above = current;
    current = below;
    if (n <= degree + 1) values[n - 1] = current;
  }
  Extended power = 1;
  for (int n = 1; n <= degree; ++n) values[n] *= power *= r;
  return values;
}

std::vector<ExtendedComplex> singular_radials(Complex k, double r, int degree) {
  const ExtendedComplex phase(Complex(0, r) * k);
  const ExtendedComplex square(k * k);
  Column values{std::exp(phase) / Extended(r)};
  values.reserve(degree + 1);
  values.push_back(values[0] * (1.0L - phase) / Extended(r));
  for (int n = 1; n < degree; ++n)
    values.push_back(values[n] / Extended(r) - square * values[n - 1] / (4.0L * n * n - 1));
  return values;
}

}  // namespace zq
