#pragma once

#include <iterator>

#include "formats/streams/input.h"

namespace zq {

/// Whether the input is JSON. If so, any title or comments before it are skipped.
bool find_json(Input& input);

/// The characters of JSON text, for a parser. It counts lines, enforces the limit on depth, names
/// NaN and infinity, drops comments, and reads Fortran's 1.0D-3 as 1.0e-3.
class JsonText {
 public:
  explicit JsonText(Input& input) : input_(input), line_(input.line() + 1) {}

  static constexpr int kEnd = -1;

  /// The next character, or kEnd.
  int get() {
    if (chunk_.empty() && !refill()) return kEnd;
    const auto c = static_cast<unsigned char>(chunk_.front());
    chunk_.remove_prefix(1);
    const bool plain = (c >= '+' && c <= '9' && c != '/') && state_ == State::outside;
    return previous_ = plain ? c : interpret(c);
  }

  [[nodiscard]] int depth() const { return depth_; }
  [[nodiscard]] bool in_string() const { return state_ != State::outside; }
  [[nodiscard]] Index line() const { return line_; }
  [[nodiscard]] std::string place() const { return input_.place(line_); }
  /// Whether more than blanks has arrived, so that reading on is unlikely to wait.
  [[nodiscard]] bool more_buffered() const {
    return chunk_.find_first_not_of(" \t\r\n,") != std::string_view::npos;
  }

  /// An input iterator over the characters; the default one is the end.
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonText* text = nullptr;
    int current = kEnd;

    char operator*() const { return static_cast<char>(current); }
    Iterator& operator++() {
      current = text->get();
      return *this;
    }
    bool operator==(const Iterator& other) const { return current == other.current; }
  };
  Iterator begin() { return {this, get()}; }

 private:
  enum class State { outside, string, escape, comment };

  bool refill();
  int interpret(int c);
  int interpret_outside(int c);

  Input& input_;
  std::string_view chunk_;
  State state_ = State::outside;
  int previous_ = ' ';
  int depth_ = 0;
  Index line_;
};

/// A JSON parser's message without its code and its own count of lines.
std::string json_reason(const std::exception& error);

}  // namespace zq
