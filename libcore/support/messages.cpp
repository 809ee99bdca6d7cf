#include "support/messages.h"

#include <algorithm>
#include <mutex>

#include "support/error.h"

namespace zq {
namespace {

WarningHandler& current_handler() {
  static WarningHandler handler;
  return handler;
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
  std::string line(text);
  std::replace_if(
      line.begin(), line.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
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

int choose(const std::vector<std::string>& names, std::string_view name, std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw InputError("unknown {} {}; choose from {}", what, excerpt(name), join(names));
  }
  return static_cast<int>(found - names.begin());
}

}  // namespace zq
