#pragma once

#include <map>

#include "geometry/shapes/toroidal.h"

namespace zq {

/// A boundary as the input of an equilibrium code gives it, with the settings that say what it
/// means.
struct BoundaryModes {
  /// The code's name, for messages.
  std::string code = "VMEC";
  /// By m and n.
  std::map<std::pair<int, int>, BoundaryMode> modes{};
  int periods = 1;
  /// The code drops modes with a larger m or |n|.
  int most_m = 5;
  int most_n = 0;
  bool asymmetric = false;
  /// Whether the boundary is only the first guess of a free-boundary run.
  bool free = false;

  /// Sets a coefficient of "rbc", "rbs", "zbc" or "zbs".
  void set(const std::string& array, int n, int m, double value);
  /// Keeps every mode unless told to `truncate`, and warns of what the code would see differently.
  [[nodiscard]] Shape shape(const std::string& file, bool truncate) const;
};

/// The names that BoundaryModes::set() takes.
const std::vector<std::string>& coefficient_names();

/// The shape of modes from a text file.
Shape listed_boundary(std::vector<BoundaryMode> modes, int periods);

// These refuse numbers beyond the limits.
int mode_number(std::string_view text);
int period_count(std::string_view text);

}  // namespace zq
