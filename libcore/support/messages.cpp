#include "support/messages.h"

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>
#include <tuple>

#include "support/error.h"

namespace zq {
namespace {

WarningHandler& current_handler() {
  static WarningHandler handler;
  return handler;
}

/// The bytes of the first character; 0 if it is not one that can be printed.
std::size_t character_size(std::string_view text) {
  const auto byte = [&](std::size_t k) {
    return k < text.size() ? static_cast<unsigned char>(text[k]) : 0U;
  };
  if (byte(0) < 0x80) return byte(0) >= ' ' && byte(0) != 0x7f ? 1 : 0;
  const std::size_t size = std::countl_one(static_cast<unsigned char>(byte(0)));
  unsigned code = byte(0) & (0x7fU >> size);
  for (std::size_t k = 1; k < size; ++k) {
    if ((byte(k) & 0xc0U) != 0x80) return 0;
    code = code << 6U | (byte(k) & 0x3fU);
  }
  const bool shortest =
      size > 1 && size < 5 && code >= std::array{0xa0U, 0x800U, 0x10000U}[size - 2];
  return shortest && code < 0x110000 && (code < 0xd800 || code >= 0xe000) ? size : 0;
}

/// Insertions, deletions, changes and swaps of neighbours, without regard to letter case.
std::size_t slips(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return (a[i - 1] | ' ') == (b[j - 1] | ' ');
  };
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      table[i][j] = i == 0 || j == 0 ? i + j
                                     : std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                                                 table[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j))
        table[i][j] = std::min(table[i][j], table[i - 2][j - 2] + 1);
    }
  }
  return table.back().back();
}

}  // namespace

WarningHandler set_warning_handler(WarningHandler handler) {
  return std::exchange(current_handler(), std::move(handler));
}

void send_warning(const std::string& message) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (current_handler()) current_handler()(message);
}

CapturedWarnings::CapturedWarnings()
    : previous_(
          set_warning_handler([this](const std::string& text) { messages_.push_back(text); })) {}

CapturedWarnings::~CapturedWarnings() { set_warning_handler(std::move(previous_)); }

std::string printable(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const std::size_t size = character_size(text);
    line += size == 0 ? "?" : text.substr(0, size);
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return line;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  return "'" + printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "...'" : "'");
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += separator;
    text += words[i];
  }
  return text;
}

std::string nearest(const std::vector<std::string>& names, std::string_view name) {
  std::string best;
  std::size_t least = 2 + name.size() / 5;
  for (const std::string& known : names) {
    const bool start = name.size() > 4 && known.starts_with(name);
    const std::size_t count = name.size() > 100 ? least : start ? 1 : slips(name, known);
    if (count < least) std::tie(least, best) = std::pair(count, known);
  }
  return best;
}

int choose(const std::vector<std::string>& names, std::string_view name, std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    const std::string meant = nearest(names, name);
    throw InputError("unknown {} {}; {}choose from {}", what, excerpt(name),
                     meant.empty() ? "" : "did you mean " + meant + "? Or ", join(names));
  }
  return static_cast<int>(found - names.begin());
}

}  // namespace zq
