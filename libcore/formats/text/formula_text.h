#pragma once

#include "support/formula.h"

namespace zq {

/// Items between semicolons. One of the form name = ... names a value for later ones, and the
/// others are the components. Errors start with `name`, and say where the fault is.
Formula parse_formula(const std::string& name, const std::string& text,
                      const std::vector<std::string>& variables,
                      const std::vector<std::pair<std::string, double>>& parameters = {});

}  // namespace zq
