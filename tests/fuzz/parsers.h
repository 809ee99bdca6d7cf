#pragma once

#include <string>

namespace zq::fuzz {

/// Feeds bytes to the named parser. Returns whether it accepts them; any failure other than an
/// error for the user escapes as an exception.
bool accepts(const std::string& parser, const std::string& bytes);

}  // namespace zq::fuzz
