#pragma once

#include <fmt/format.h>

#include <string>

namespace zq {

/// A choice that is the user's to make. A message takes it as an argument, and the program says
/// how its users spell it.
enum class Setting {
  adaptive,
  columns,
  data_formula,
  degree,
  density_formula,
  digits,
  exact,
  extrude,
  far_field,
  file,
  form,
  format,
  formula,
  formulation,
  gradient,
  grid,
  index,
  jobs,
  kernel,
  max_iterations,
  merge,
  name,
  net_strength,
  numerator,
  offset,
  open,
  order,
  orders,
  output,
  pde,
  periods,
  plane_wave,
  plot,
  poisson,
  polarization,
  polygon,
  power,
  problem,
  resume,
  revolve,
  scheme,
  schemes,
  set,
  shape,
  shard,
  shear_modulus,
  side,
  size,
  sizes,
  slip,
  sources,
  stride,
  substrate,
  sum_tolerance,
  summation,
  surface,
  targets,
  tolerance,
  topology,
  truncate,
  unit,
  viscosity,
  wavenumber,
};

/// The enumerator's name.
std::string name_of(Setting setting);

/// Installs the spelling, which gets the enumerator's name. Without one, that name is printed.
void spell_settings_with(std::string (*spelling)(std::string name));

std::string spelling_of(Setting setting);

}  // namespace zq

template <>
struct fmt::formatter<zq::Setting> {
  static constexpr auto parse(fmt::format_parse_context& context) { return context.begin(); }

  template <class Context>
  auto format(zq::Setting setting, Context& context) const {
    auto out = context.out();
    for (const char c : zq::spelling_of(setting)) *out++ = c;
    return out;
  }
};
