#include "formats/archives/netcdf_header.h"

#include <array>
#include <cstdint>

#include "support/error.h"

namespace zq {
namespace {

/// Walks the header of the versions 1, 2 and 5, which differ in the widths of counts and offsets.
class HeaderWalk {
 public:
  explicit HeaderWalk(std::string_view bytes)
      : rest_(bytes.substr(4)),
        count_width_(bytes[3] == 5 ? 8 : 4),
        offset_width_(bytes[3] == 1 ? 4 : 8) {}

  void run() {
    skip(count_width_);
    const std::uint64_t dimensions = list_size();
    for (std::uint64_t k = 0; k < dimensions; ++k) {
      name();
      skip(count_width_);
    }
    attributes();
    for (std::uint64_t k = list_size(); k > 0; --k) {
      name();
      for (std::uint64_t rank = count(); rank > 0; --rank)
        require(number(count_width_) < dimensions);
      attributes();
      type_size();
      skip(count_width_ + offset_width_);
    }
  }

 private:
  static void require(bool sound) {
    if (!sound) throw InputError("the netCDF file is truncated or damaged in its header");
  }

  /// Every item is padded to four bytes.
  std::string_view skip(std::uint64_t size) {
    const std::uint64_t padded = (size + 3) / 4 * 4;
    require(padded <= rest_.size());
    const std::string_view item = rest_.substr(0, size);
    rest_.remove_prefix(padded);
    return item;
  }

  std::uint64_t number(std::uint64_t width) {
    std::uint64_t value = 0;
    for (const char byte : skip(width)) value = value << 8 | static_cast<unsigned char>(byte);
    return value;
  }

  std::uint64_t count() {
    const std::uint64_t value = number(count_width_);
    require(value <= rest_.size());
    return value;
  }

  std::uint64_t list_size() {
    skip(4);
    return count();
  }

  void name() { skip(count()); }

  std::uint64_t type_size() {
    constexpr std::array<std::uint64_t, 11> kSizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const std::uint64_t type = number(4);
    require(type >= 1 && type <= kSizes.size());
    return kSizes[type - 1];
  }

  void attributes() {
    for (std::uint64_t k = list_size(); k > 0; --k) {
      name();
      const std::uint64_t size = type_size();
      skip(size * count());
    }
  }

  std::string_view rest_;
  std::uint64_t count_width_;
  std::uint64_t offset_width_;
};

}  // namespace

void check_netcdf_header(std::string_view bytes) {
  if (bytes.size() >= 4 && bytes.starts_with("CDF")) HeaderWalk(bytes).run();
}

}  // namespace zq
