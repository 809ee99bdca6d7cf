#pragma once

#include <string>
#include <string_view>

// Users' text, made safe for the programs that read our output.
namespace zq {

/// One word for a POSIX shell.
std::string shell_word(std::string_view text);
/// One CSV cell of text. A leading quote keeps spreadsheets from taking it for a formula.
std::string csv_cell(std::string_view text);

}  // namespace zq
