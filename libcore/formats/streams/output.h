#pragma once

#include <string>
#include <string_view>

namespace zq {

/// Standard output, a device, a pipe, or a file that appears whole or not at all. A file is written
/// under a temporary name, which an error or a fatal signal removes.
class Output {
 public:
  /// "" and "-" are standard output.
  explicit Output(const std::string& path);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  void write(std::string_view bytes);
  void flush();
  /// Refuses to print `format` on a terminal.
  void require_binary(const std::string& format) const;

  /// Ends the writing. After this only the renaming can fail.
  void finish();
  /// Finishes, and gives a file its name.
  void commit();

 private:
  void open_temporary(unsigned mode);
  void send(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string name_;
  std::string destination_;
  std::string temporary_;
  int descriptor_ = -1;
  bool owned_ = false;
  std::string buffer_;
};

}  // namespace zq
