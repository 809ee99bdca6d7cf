#pragma once

#include "files/settings.h"
#include "formats/input.h"

namespace zq {

/// The settings of each study in a sweep.
struct Experiment {
  std::string title;
  std::vector<Settings> studies;
};

/// The file itself if it exists, or else the installed experiment of that name.
std::string find_experiment(const std::string& name);

/// With `quick`, each "quick" object overrides the fields beside it. Paths in the file are taken
/// from `folder`.
Experiment read_experiment(Input& input, const std::string& folder, bool quick);

}  // namespace zq
