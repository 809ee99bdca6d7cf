#pragma once

#include "command.h"

// Options that several tools share; common/flag_groups.h reads them.
namespace zq {

Options common_options();
Options medium_options();
Options power_options();
Options rule_options(const std::string& default_scheme);
Options sum_options();
Options result_options();
Options shape_options();
Options problem_options();
Option adaptive_option();
Option digits_option();
Option form_option();
Option kernel_option(const std::string& value);

}  // namespace zq
