// Boundaries as tables of Fourier modes: FOCUS's, and the nescin files of NESCOIL and REGCOIL.
#pragma once

#include <optional>

#include "formats/streams/input.h"
#include "geometry/shapes/shape.h"

namespace zq {

Shape read_focus(Input& input);

enum class NescinSurface { plasma, current };

/// Without a choice it takes the plasma's surface if there is one, and warns that it leaves the
/// other.
Shape read_nescin(Input& input, std::optional<NescinSurface> choice);

}  // namespace zq
