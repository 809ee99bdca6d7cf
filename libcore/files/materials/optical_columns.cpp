#include "files/materials/optical_columns.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "formats/text/row_layout.h"
#include "formats/text/text.h"

namespace zq {
namespace {

using Role = OpticalColumn::Role;

/// Both are exact in the SI.
constexpr double kLightSpeed = 299'792'458;
constexpr double kPlanckOverCharge = 6.626'070'15e-34 / 1.602'176'634e-19;
/// The longest name is "photon energy in eV".
constexpr std::size_t kMostWordsInName = 4;

struct SpelledUnit {
  /// Between blanks, as plain_name() gives them.
  std::string_view spellings;
  SpectralUnit unit;
};
constexpr auto kSpectralUnits = std::to_array<SpelledUnit>({
    {"nm nanometer nanometers nanometre nanometres", {"nm", 1e-9}},
    {"um mum mkm micron microns micrometer micrometers micrometre micrometres", {"um", 1e-6}},
    {"mm", {"mm", 1e-3}},
    {"cm", {"cm", 1e-2}},
    {"m", {"m", 1}},
    {"a ang angstrom angstroms", {"angstrom", 1e-10}},
    {"ev", {"eV", kPlanckOverCharge* kLightSpeed, true}},
    {"cm-1 1cm", {"cm-1", 1e-2, true}},
    {"thz", {"THz", 1e-12 * kLightSpeed, true}},
    {"ghz", {"GHz", 1e-9 * kLightSpeed, true}},
    {"hz", {"Hz", kLightSpeed, true}},
});

/// These are wavelengths with or without a unit, and the others need one.
constexpr std::string_view kWavelengthNames =
    "wl wvl wav wave wavel wavelen wavelength wavelengths vacuumwavelength lam lambda";
constexpr std::string_view kOtherAxisNames =
    "e energy photonenergy hv wavenumber wavenumbers wn f freq frequency nu";

constexpr auto kValueNames = std::to_array<std::pair<Role, std::string_view>>({
    {Role::n,
     "n ren realn nreal nre nr n' rem mre mreal real index refractiveindex refractiveindexn"},
    {Role::n_less_one, "n-1 ren-1 rem-1"},
    {Role::k,
     "k kappa imn imagn nimag nim ni n'' imm mim mimag imag imaginary extinctioncoefficient "
     "extinctioncoefficientk"},
    {Role::eps1, "e1 eps1 epsilon1 e' eps' epsilon' reeps reepsilon epsre epsreal epsilonreal"},
    {Role::eps2, "e2 eps2 epsilon2 e'' eps'' epsilon'' imeps imepsilon epsim epsimag epsilonimag"},
    {Role::skipped, "- skip"},
});

bool is_among(std::string_view names, std::string_view name) {
  return std::ranges::count(split(names, ' '), name) > 0;
}

std::string plain_name(std::string_view text) {
  // The last two are the micro sign and the angstrom in Latin-1.
  constexpr auto kSigns =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"\u00b5", "u"},
                                                                    {"\u03bc", "u"},
                                                                    {"\u00c5", "a"},
                                                                    {"\u212b", "a"},
                                                                    {"\u03bb", "lambda"},
                                                                    {"\u03b5", "eps"},
                                                                    {"\u03ba", "k"},
                                                                    {"\u03bd", "nu"},
                                                                    {"\u207b", "-"},
                                                                    {"\u2212", "-"},
                                                                    {"\u00b9", "1"},
                                                                    {"\u2081", "1"},
                                                                    {"\u2082", "2"},
                                                                    {"\u2032", "'"},
                                                                    {"\u2033", "''"},
                                                                    {"\xb5", "u"},
                                                                    {"\xc5", "a"}});
  std::string name;
  while (!text.empty()) {
    const auto* const sign =
        std::ranges::find_if(kSigns, [&](const auto& own) { return text.starts_with(own.first); });
    if (sign != kSigns.end()) {
      name += sign->second;
    } else if (!contains(std::string_view(" \t_.,;/^\\$\"()[]{}<>"), text[0])) {
      name += lower(text[0]);
    }
    text.remove_prefix(sign != kSigns.end() ? sign->first.size() : 1);
  }
  return name;
}

OpticalColumn column_named(std::string_view text) {
  const std::string name = plain_name(text);
  if (name.empty()) return {Role::skipped};
  for (const auto& [role, names] : kValueNames) {
    if (is_among(names, name)) return {role, {}, name};
  }
  if (is_among(kWavelengthNames, name)) return {Role::axis, {}, name};
  // One letter alone may be anything.
  if (name.size() > 1 && spectral_unit(name)) return {Role::axis, spectral_unit(name), name};
  for (const bool inverse : {false, true}) {
    for (const std::string& word : split(inverse ? kOtherAxisNames : kWavelengthNames, ' ')) {
      if (!name.starts_with(word)) continue;
      const std::string_view rest = std::string_view(name).substr(word.size());
      const auto unit = spectral_unit(rest.substr(rest.starts_with("in") ? 2 : 0));
      if (unit && unit->inverse == inverse) return {Role::axis, unit, name};
    }
  }
  return {Role::unknown, {}, name};
}

/// Each name takes as many words as still make a known one. A word in brackets starts none.
OpticalColumns columns_in_words(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words, " \t,;");
  OpticalColumns columns;
  for (std::size_t first = 0; first < words.size();) {
    std::size_t end = first + 1;
    while (end < words.size() && words[end].find_first_of("([") == 0) ++end;
    const auto up_to = [&](std::size_t last) {
      return column_named({words[first].data(), words[last - 1].data() + words[last - 1].size()});
    };
    for (std::size_t last = std::min(first + kMostWordsInName, words.size()); last > end; --last) {
      if (up_to(last).role != Role::unknown) end = last;
    }
    columns.push_back(up_to(end));
    first = end;
  }
  return columns;
}

}  // namespace

std::optional<SpectralUnit> spectral_unit(std::string_view text) {
  const std::string name = plain_name(text);
  for (const auto& [spellings, unit] : kSpectralUnits) {
    if (is_among(spellings, name)) return unit;
  }
  return std::nullopt;
}

OpticalColumns optical_columns(std::string_view line, std::size_t width) {
  Cells cells;
  for (const char separator : {';', '\t', ','}) {
    if (width_of(line, separator) != width) continue;
    split_cells(line, separator, cells);
    OpticalColumns columns(width);
    std::transform(cells.begin(), cells.begin() + std::ssize(columns), columns.begin(),
                   column_named);
    return columns;
  }
  return columns_in_words(line);
}

bool understood(const OpticalColumns& columns) {
  const auto count = [&](Role role) {
    return std::ranges::count(columns, role, &OpticalColumn::role);
  };
  return count(Role::unknown) == 0 && count(Role::axis) > 0 &&
         count(Role::axis) + count(Role::skipped) < std::ssize(columns);
}

bool suggests_other_columns(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words, " \t,;:()[]");
  return std::ranges::any_of(words, [](std::string_view word) {
    const std::optional<SpectralUnit> unit = spectral_unit(word);
    const Role role = column_named(word).role;
    return (unit && unit->inverse) || role == Role::eps1 || role == Role::eps2 ||
           is_among("permittivity dielectric epsilon eps e1e2", plain_name(word));
  });
}

}  // namespace zq
