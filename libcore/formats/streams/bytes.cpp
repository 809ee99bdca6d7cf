#include "formats/streams/bytes.h"

#include <libdeflate.h>
#include <zlib.h>

namespace zq {

std::uint32_t checksum(std::string_view bytes, std::uint32_t before) {
  return bytes.empty() ? before : libdeflate_crc32(before, bytes.data(), bytes.size());
}

std::uint32_t join_checksums(std::uint32_t first, std::uint32_t second, std::size_t second_size) {
  return static_cast<std::uint32_t>(
      crc32_combine(first, second, static_cast<z_off_t>(second_size)));
}

}  // namespace zq
