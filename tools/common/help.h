#pragma once

#include "command.h"

namespace zq {

/// The tool's own options, then those of every tool.
Options all_options(const Tool& tool);

std::string usage_text(const Tool& tool);
std::string help_text(const Tool& tool);

/// The sections SYNOPSIS, OPTIONS and EXAMPLES of the tool's man page.
std::string man_sections(const Tool& tool);

}  // namespace zq
