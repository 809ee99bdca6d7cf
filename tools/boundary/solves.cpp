#include "solves.h"

#include "chosen.h"
#include "files/fields/vector_files.h"
#include "flag_groups.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "geometry/patches/patches.h"
#include "support/error.h"

namespace zq {

std::optional<std::string> take_wave_file(Settings& flags) {
  const std::string text = flags.text_or("--plane-wave", "0");
  const bool numbers = std::ranges::any_of(
      split(text, ','), [](const std::string& word) { return try_complex(word).has_value(); });
  if (numbers || text.empty()) return std::nullopt;
  flags.remove("--plane-wave");
  return text;
}

PlaneWaves plane_waves(const Settings& flags, const std::optional<std::string>& file,
                       int dimension) {
  PlaneWaves waves;
  if (file) {
    waves.directions = read_directions(*file, dimension, true);
  } else {
    waves.directions.push_back(chosen_direction(choices_of(flags), dimension));
  }
  if (flags.has("--polarization")) {
    waves.polarize(located([] { return "--polarization"; },
                           [&] { return read_polarizations(flags.text("--polarization")); }));
  }
  return waves;
}

Option polarization_option(const std::string& otherwise) {
  return {
      "--polarization", "X,Y,Z|FILE",
      "For Maxwell, the plane wave's E, which lies across its direction and may be complex. A file "
      "has a row for each wave." +
          otherwise};
}

Index node_limit(const Boundary& boundary, const Goal& goal) {
  constexpr Index kAskedFactor = 8;
  // An edge between corners takes up to so many nodes for 8 digits, whatever its length.
  constexpr Index kNodesAnEdge = 320;
  // A face of a fine mesh takes so many for 3.
  constexpr Index kNodesAFace = 16;
  Index unasked = boundary.dimension() == 2 ? 4000 : 12'000;
  for (const Body& body : boundary.bodies())
    unasked += body.patches() ? (body.has_edges() ? kNodesAFace : kNodesAnEdge) *
                                    std::ssize(body.patches()->list)
                              : 0;
  return goal.kind == Goal::Kind::required ? std::max(kAskedFactor * unasked, 2 * boundary.rows())
                                           : unasked;
}

}  // namespace zq
