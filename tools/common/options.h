#pragma once

#include "command.h"

// Options that several tools share; common/flag_groups.h reads them.
namespace zq {

OptionGroup common_options();
OptionGroup medium_options();
OptionGroup power_options();
/// For the kernels that no solver takes.
OptionGroup kernel_options();
Option set_option();
OptionGroup rule_options(const std::string& default_scheme);
OptionGroup sum_options();
OptionGroup result_options();
OptionGroup shape_options();
OptionGroup problem_options(bool wave_files = false);
OptionGroup shard_options();

/// With the flags of epstein, or else with those of the other filters.
OptionGroup lattice_options(bool epstein);

Option adaptive_option();
Option digits_option();
Option form_option();
Option kernel_option(const std::string& value);

}  // namespace zq
