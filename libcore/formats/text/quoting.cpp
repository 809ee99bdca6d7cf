#include "formats/text/quoting.h"

#include "formats/text/numbers.h"

namespace zq {
namespace {

std::string replace_all(std::string_view text, char old, std::string_view replacement) {
  std::string result;
  for (const char c : text) result += c == old ? replacement : std::string_view(&c, 1);
  return result;
}

}  // namespace

std::string shell_word(std::string_view text) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string_view::npos)
    return std::string(text);
  return "'" + replace_all(text, '\'', "'\\''") + "'";
}

std::string csv_cell(std::string_view text) {
  std::string cell(text);
  if (cell.find_first_of("=+-@\t\r") == 0 && !try_real(cell)) cell.insert(0, "'");
  if (cell.find_first_of(",;\"\t\r\n#%!") == std::string::npos) return cell;
  return "\"" + replace_all(cell, '"', "\"\"") + "\"";
}

}  // namespace zq
