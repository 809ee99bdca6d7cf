#pragma once

#include <exception>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "formats/streams/layouts.h"
#include "support/limits.h"
#include "support/types.h"

namespace zq {

/// Thrown instead of waiting for input on a terminal.
class WouldWait : public std::exception {};

/// A file, a pipe or some bytes, read as UTF-8: a byte-order mark is dropped and UTF-16 is decoded.
class Input {
 public:
  /// "-" is standard input. A binary format is refused by name, unless it is npy or `wanted`.
  explicit Input(const std::string& path, std::optional<FileLayout> wanted = {});
  Input(std::string name, std::string bytes, std::optional<FileLayout> wanted = {});
  ~Input();
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  /// "name, line N", for the line that was read last.
  [[nodiscard]] std::string place() const { return place(line_); }
  [[nodiscard]] std::string place(Index line) const;
  [[nodiscard]] Index line() const { return line_; }
  /// How much of a regular file has been read; 0 for anything else.
  [[nodiscard]] double fraction_read() const;

  /// The unread bytes: at least `count` unless the input ends first. Valid until the next read.
  std::string_view peek(std::size_t count);
  /// The bytes that have arrived and are unread.
  [[nodiscard]] std::string_view buffered() const {
    return std::string_view(buffer_).substr(position_);
  }
  /// The binary layout that was wanted, if it has that.
  [[nodiscard]] std::optional<FileLayout> binary() const { return binary_; }
  /// All that is unread.
  std::string_view rest() { return peek(std::string_view::npos); }
  /// For a part of a file, which follows so many lines.
  void count_lines_after(Index lines) { line_ = lines; }
  void allow_lines_of(std::size_t bytes) { longest_line_ = bytes; }
  void skip(std::size_t count) { position_ += count; }

  /// The next line, without its LF, CRLF or CR; false at the end. Valid until the next read.
  bool read_line(std::string_view& line);
  /// Whether the last line read ended with a line break.
  [[nodiscard]] bool line_was_complete() const { return complete_; }
  /// Looks at up to `count` coming lines without reading them. It stops early after a line for
  /// which `enough` is true, and within one longer than 64 KiB.
  std::vector<std::string> preview(std::size_t count, bool (*enough)(std::string_view) = nullptr);

 private:
  bool fill();
  bool read_raw(std::string& bytes);
  void detect_encoding(std::optional<FileLayout> wanted);
  void decode_utf16();
  std::size_t line_end(std::size_t start, std::size_t longest);
  std::size_t break_length(std::size_t at);

  std::string name_;
  int descriptor_ = -1;
  std::string buffer_;
  std::size_t position_ = 0;
  Index line_ = 0;
  bool complete_ = true;
  std::optional<FileLayout> binary_;
  std::size_t longest_line_ = limits::kLineBytes;
  /// For UTF-16: iconv's state, and the bytes not yet decoded.
  std::shared_ptr<void> decoder_;
  std::string undecoded_;
};

}  // namespace zq
