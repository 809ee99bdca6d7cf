#pragma once

#include "common/command.h"
#include "solve/problem.h"

// The flags that give each body its condition and its medium.
namespace zq {

OptionGroup material_options();

OptionGroup substrate_options(bool waves);

/// That of --substrate. With a wavelength, light_colours() gives its index.
std::optional<Material> substrate_of(const Settings& flags, Pde pde);

/// One for each of so many bodies.
std::vector<Material> materials_of(const Settings& flags, Pde pde, std::size_t bodies);

/// Refuses an index that is 0 or has gain. `name` says where it comes from.
void check_index(Complex index, const std::string& name);
/// Also refuses an index whose square has a gain, unless the contrast turns that into a loss.
void check_medium(const Material& material, const std::string& name);

}  // namespace zq
