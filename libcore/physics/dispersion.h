#pragma once

#include <functional>

#include "solve/problem.h"

// How a medium's index follows the wavelength in vacuum.
namespace zq {

/// A real function of the wavelength, within a range.
struct OpticalCurve {
  double least = 0;
  double most = 0;
  std::function<double(double)> at{};
  /// Of a table: the wavelengths and the values, in their given order.
  std::vector<std::array<double, 2>> rows{};

  /// Straight lines between the rows, which may come in any order.
  static OpticalCurve through(std::vector<std::array<double, 2>> rows);
  /// The n of one of the nine formulas that refractiveindex.info numbers, in micrometres.
  static OpticalCurve formula(int number, std::vector<double> coefficients, double least,
                              double most);
};

/// The index n + i k against vacuum.
struct Dispersion {
  std::optional<OpticalCurve> n{};
  /// Without one, the medium has no loss.
  std::optional<OpticalCurve> k{};

  /// Where both are known.
  [[nodiscard]] std::array<double, 2> range() const;
  /// Empty outside the range. A formula may give NaN.
  [[nodiscard]] std::optional<Complex> at(double wavelength) const;
  /// The wavelengths of a table, with the index at each. Those that lack n or k are left out.
  [[nodiscard]] std::vector<std::pair<double, Complex>> rows() const;
};

/// One wavenumber of a sweep.
struct Colour {
  /// Outside all bodies.
  double wavenumber = 0;
  /// In vacuum, if it was given.
  std::optional<double> wavelength{};
  /// Relative to the outside: none, one for all penetrable bodies, or one for each body.
  Field indices{};
  /// Likewise, if it follows the wavelength.
  std::optional<Complex> substrate_index{};

  [[nodiscard]] Problem applied_to(Problem problem) const;
};

}  // namespace zq
