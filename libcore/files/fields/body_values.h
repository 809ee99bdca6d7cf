#pragma once

#include <string>

#include "support/types.h"

namespace zq {

/// A number for each body, from one row or one column. Under a header, a column may number the
/// bodies, n and k make one number, and of several columns the one called `name` is taken.
Field read_body_values(const std::string& path, const std::string& name);

}  // namespace zq
