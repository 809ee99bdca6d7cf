#pragma once

#include <functional>
#include <optional>

#include "formats/streams/input.h"

namespace zq {

/// One `name(subscripts) = values` of a Fortran namelist.
struct Assignment {
  /// In lower case.
  std::string name;
  std::vector<std::string> subscripts;

  /// `count*text`. Empty text is a null value, which leaves its element as it was.
  struct Value {
    Index count = 1;
    std::string text;
  };
  std::vector<Value> values;
  Index line = 0;
};

/// Whether the line opens the namelist group, as in "&INDATA".
bool opens_group(std::string_view line, std::string_view group);

/// Hands each assignment of the first such group to `visit`. Errors and warnings name the line.
/// Text that is not parsed is an error if it may be meant for one of the `used` names, and else a
/// warning.
void read_namelist(Input& input, std::string_view group, const std::vector<std::string>& used,
                   const std::function<void(const Assignment&)>& visit);

}  // namespace zq
