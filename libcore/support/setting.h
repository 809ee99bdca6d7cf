#pragma once

#include <fmt/core.h>

#include <string>

namespace zq {

/// A choice that is the user's to make. A message takes it as an argument, and the program says
/// how its users spell it.
enum class Setting {
  digits,
  formulation,
  max_iterations,
  net_strength,
  offset,
  order,
  pde,
  plane_wave,
  power,
  scheme,
  side,
  summation,
  targets,
  tolerance,
  viscosity,
  wavenumber,
};

/// Installs the spelling, which gets the enumerator's name. Without one, that name is printed.
void spell_settings_with(std::string (*spelling)(std::string name));

std::string spelling_of(Setting setting);

}  // namespace zq

template <>
struct fmt::formatter<zq::Setting> : fmt::formatter<fmt::string_view> {
  template <class Context>
  auto format(zq::Setting setting, Context& context) const {
    return fmt::formatter<fmt::string_view>::format(zq::spelling_of(setting), context);
  }
};
