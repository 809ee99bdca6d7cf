#pragma once

#include "files/settings.h"
#include "study/study.h"

namespace zq {

/// The flags that describe a study, which an experiment file has as fields without the dashes.
const std::vector<std::string>& study_flags();

/// Checks the settings, and reads the files that they name.
Study make_study(const Settings& settings);

}  // namespace zq
