#pragma once

#include "files/studies/choices.h"
#include "formats/streams/input.h"

namespace zq {

/// The choices for each study in a sweep.
struct Experiment {
  std::string title;
  std::vector<Choices> studies;
};

/// The file itself if it exists, or else the installed experiment of that name.
std::string find_experiment(const std::string& name);

/// With `quick`, each "quick" object overrides the fields beside it. Paths in the file are taken
/// from `folder`. The `overrides` replace the file's fields, and a shape among them replaces all
/// that the file says of its own.
Experiment read_experiment(Input& input, const std::string& folder, bool quick,
                           const Choices& overrides = {});

}  // namespace zq
