#pragma once

#include "accuracy/goal.h"
#include "common/command.h"
#include "files/materials/optical_columns.h"
#include "physics/dispersion.h"

// The flags that give wavelengths, and media by their optical constants.
namespace zq {

/// `several` says whether the tool takes more than one wavelength.
OptionGroup light_options(bool several);

/// That of --unit, which must be a length.
SpectralUnit unit_of(const Settings& flags);

/// Refuses flags that conflict, and lets --material stand for --bc transmission.
void settle_light_flags(Settings& flags);

/// One for each of --wavelength, or for each row of --spectrum; none without those.
std::vector<Colour> light_colours(const Settings& flags, const Problem& problem);

/// Refuses a colour at which the problem has no solution, or none within the limit on nodes.
void check_colours(const std::vector<Colour>& colours, const Boundary& boundary,
                   const Problem& problem, const Goal& goal);

/// "at the wavelength 500", for a message.
std::string at_colour(const Colour& colour);

}  // namespace zq
