#pragma once

#include "io/input.h"
#include "io/settings.h"
#include "study/study.h"

namespace zq {

/// The settings of each study in a sweep.
struct Experiment {
  std::string title;
  std::vector<Settings> studies;
};

/// The flags that describe a study, which an experiment file has as fields without the dashes.
const std::vector<std::string>& study_flags();

/// The file itself if it exists, or else the installed experiment of that name.
std::string find_experiment(const std::string& name);

/// With `quick`, each "quick" object overrides the fields beside it. Paths in the file are taken
/// from `folder`.
Experiment read_experiment(Input& input, const std::string& folder, bool quick);

/// Checks the settings, and reads the files that they name.
Study make_study(const Settings& settings);

}  // namespace zq
