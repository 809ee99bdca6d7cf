#pragma once

#include <string_view>

// The fields "format" and "version" of zetaquad's JSON documents.
namespace zq {

/// Refuses any name but the expected one, in any letter case.
void check_format_name(std::string_view name, std::string_view expected);

/// Refuses any version but those from 1 to the known one.
void check_format_version(double version, int known);

}  // namespace zq
