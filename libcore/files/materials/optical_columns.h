#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What the columns of a table of optical constants are called.
namespace zq {

/// Of the column that stands for the wavelength.
struct SpectralUnit {
  std::string_view name;
  /// A value v is a wavelength of v times so many metres, or if `inverse` of so many over v.
  double metres = 0;
  bool inverse = false;
};

/// Of any usual spelling, such as nm, um, eV or cm^-1.
std::optional<SpectralUnit> spectral_unit(std::string_view text);

struct OpticalColumn {
  enum class Role { unknown, skipped, axis, n, n_less_one, k, eps1, eps2 };

  Role role = Role::unknown;
  std::optional<SpectralUnit> unit{};
  /// In lower case, and without blanks, brackets and the like.
  std::string name{};
};
using OpticalColumns = std::vector<OpticalColumn>;

/// The columns that a line names, if it is a header over so many. Between blanks, several words may
/// make one name.
OpticalColumns optical_columns(std::string_view line, std::size_t width);

/// Whether all are known, and they give a wavelength and something at it.
bool understood(const OpticalColumns& columns);

/// Whether prose speaks of energies, wavenumbers or a permittivity.
bool suggests_other_columns(std::string_view line);

}  // namespace zq
