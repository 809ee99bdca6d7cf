#pragma once

#include <fmt/format.h>

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace zq {

using WarningHandler = std::function<void(const std::string&)>;

/// Installs the receiver of warnings and returns the previous one. Without one they are dropped.
WarningHandler set_warning_handler(WarningHandler handler);

void send_warning(const std::string& message);

template <class... Args>
void warn(fmt::format_string<Args...> message, Args&&... args) {
  send_warning(fmt::format(message, std::forward<Args>(args)...));
}

/// Collects the warnings raised during its lifetime instead of passing them on.
class CapturedWarnings {
 public:
  CapturedWarnings();
  ~CapturedWarnings();
  CapturedWarnings(const CapturedWarnings&) = delete;
  CapturedWarnings& operator=(const CapturedWarnings&) = delete;

  [[nodiscard]] const std::vector<std::string>& messages() const { return messages_; }

 private:
  std::vector<std::string> messages_;
  WarningHandler previous_;
};

/// `text` on one line: control characters, and bytes that are not UTF-8, become '?'.
std::string printable(std::string_view text);

/// A user's text for a message: printable, cut to a readable length, in single quotes.
std::string excerpt(std::string_view text);

std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");

/// The name that a few slips of the hand would turn into this one; empty if there is none.
std::string nearest(const std::vector<std::string>& names, std::string_view name);

/// The position of `name` in `names`. Otherwise an InputError lists the choices for `what`.
int choose(const std::vector<std::string>& names, std::string_view name, std::string_view what);

}  // namespace zq
