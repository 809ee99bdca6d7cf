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

  /// The file that commit() gives its name; empty for anything else.
  [[nodiscard]] const std::string& destination() const { return destination_; }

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

/// Lines that outlive a failed run. One may exist at a time.
class KeptLines {
 public:
  /// It adds to the file, or without a path makes one in the folder for temporary files. `remark`
  /// gets the path, and says what a fatal signal leaves on standard error.
  KeptLines(const std::string& path, std::string (*remark)(const std::string& path));
  ~KeptLines();
  KeptLines(const KeptLines&) = delete;
  KeptLines& operator=(const KeptLines&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  void add(std::string_view lines);

 private:
  std::string path_;
  std::string last_words_;
  int descriptor_ = -1;
};

}  // namespace zq
