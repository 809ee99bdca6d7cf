#include "files/equilibria/boundary_modes.h"

#include "formats/text/numbers.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/setting.h"

namespace zq {

const std::vector<std::string>& coefficient_names() {
  static const std::vector<std::string> names{"rbc", "rbs", "zbc", "zbs"};
  return names;
}

void BoundaryModes::set(const std::string& array, int n, int m, double value) {
  constexpr std::array kMembers{&BoundaryMode::r_cos, &BoundaryMode::r_sin, &BoundaryMode::z_cos,
                                &BoundaryMode::z_sin};
  if (m < 0 && code == "VMEC") throw InputError("m must not be negative");
  modes.try_emplace({m, n}, BoundaryMode{.n = n, .m = m}).first->second.*
      kMembers[choose(coefficient_names(), array, "array")] = value;
  if (std::ssize(modes) > limits::kFourierModes)
    throw InputError("more than the limit of {} modes", limits::kFourierModes);
}

Shape BoundaryModes::shape(const std::string& file, bool truncate) const {
  std::vector<BoundaryMode> kept;
  Index ignored = 0;
  Index beyond = 0;
  for (auto [key, mode] : modes) {
    if (!asymmetric) {
      ignored += mode.r_sin != 0 || mode.z_cos != 0 ? 1 : 0;
      mode.r_sin = mode.z_cos = 0;
    }
    if (mode.r_cos == 0 && mode.r_sin == 0 && mode.z_cos == 0 && mode.z_sin == 0) continue;
    const bool dropped = std::abs(mode.m) > most_m || std::abs(mode.n) > most_n;
    beyond += dropped ? 1 : 0;
    if (!dropped || !truncate) kept.push_back(mode);
  }
  if (kept.empty()) throw InputError("{} has no boundary: RBC and ZBS are missing or zero", file);
  if (ignored > 0)
    warn("{}: RBS and ZBC of {} modes are ignored, because {}", file, ignored,
         code == "VMEC"   ? "LASYM is not T"
         : code == "DESC" ? "sym is 1"
                          : "Istellsym is 1");
  if (beyond > 0 && !truncate) {
    warn(
        "{}: {} modes lie beyond {}, which allow m <= {} and |n| <= {}; {} would drop "
        "them, and they are kept here. "
        "Pass {} for its surface",
        file, beyond, code == "DESC" ? "M_pol or N_tor" : "MPOL or NTOR", most_m, most_n, code,
        Setting::truncate);
  }
  if (free) {
    warn(
        "{}: this is the input of a free-boundary run, so its boundary is only a first guess; the "
        "equilibrium's own is in {}",
        file, code == "VMEC" ? "the wout file" : "SPEC's output, as VMEC's is in the wout file");
  }
  return listed_boundary(std::move(kept), periods);
}

Shape listed_boundary(std::vector<BoundaryMode> modes, int periods) {
  const bool many = modes.size() > 2000;
  return toroidal_boundary({std::move(modes), periods, many});
}

int mode_number(std::string_view text) {
  return static_cast<int>(parse_integer(text, -limits::kFourierMode, limits::kFourierMode));
}

int period_count(std::string_view text) {
  return static_cast<int>(parse_integer(text, 1, limits::kFourierMode));
}

}  // namespace zq
