#pragma once

#include <bit>
#include <cstdint>
#include <string_view>
#include <vector>

namespace zq {

static_assert(std::endian::native == std::endian::little,
              "npy is written as numbers lie in memory");

/// The bytes of some numbers.
template <class T>
std::string_view bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// The CRC-32 of `bytes`, continuing from that of the bytes before them.
std::uint32_t checksum(std::string_view bytes, std::uint32_t before = 0);

}  // namespace zq
