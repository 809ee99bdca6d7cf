#pragma once

#include <optional>
#include <string_view>

namespace zq {

/// A binary format, known by its first bytes.
struct BinaryFormat {
  enum class Kind { other, zip, netcdf };

  Kind kind = Kind::other;
  /// What it is and what to do, to follow "NAME is".
  std::string_view description;
};

/// Empty for text and for npy.
std::optional<BinaryFormat> binary_format(std::string_view start);

}  // namespace zq
