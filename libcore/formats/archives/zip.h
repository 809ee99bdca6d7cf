#pragma once

#include <cstdint>
#include <vector>

#include "formats/streams/bytes.h"
#include "formats/streams/output.h"

namespace zq {

/// Writes an uncompressed ZIP64 archive without seeking, so that it can go to a pipe. Checksums of
/// pieces can be made beforehand, on other threads.
class ZipWriter {
 public:
  explicit ZipWriter(Output& output) : output_(output) {}

  /// Ends the previous member, if any.
  void begin_member(const std::string& name);
  void append(std::string_view bytes) { append(bytes, checksum(bytes)); }
  void append(std::string_view bytes, std::uint32_t checksum_of_bytes);
  void finish();

 private:
  struct Member {
    std::string name;
    std::uint64_t start = 0;
    std::uint64_t size = 0;
    std::uint32_t checksum = 0;
  };

  void end_member();
  void put(std::string_view bytes);

  Output& output_;
  std::uint64_t written_ = 0;
  std::vector<Member> members_;
};

}  // namespace zq
