#pragma once

#include <string>

#include "formats/streams/input.h"

namespace zq {

/// Receives a JSON document piece by piece.
class JsonEvents {
 public:
  JsonEvents() = default;
  virtual ~JsonEvents() = default;
  JsonEvents(const JsonEvents&) = delete;
  JsonEvents& operator=(const JsonEvents&) = delete;

  /// An object or a list begins.
  virtual void open(bool object) = 0;
  virtual void close() = 0;
  virtual void key(const std::string& name) = 0;
  virtual void number(double value) = 0;
  virtual void text(const std::string& value) = 0;
  virtual void flag(bool value) = 0;
  virtual void null() = 0;
};

/// Parses the rest of the input as one document. Errors, the receiver's too, name the line.
void parse_json(Input& input, JsonEvents& events);

}  // namespace zq
