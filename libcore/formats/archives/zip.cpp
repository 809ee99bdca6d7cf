#include "formats/archives/zip.h"

// The records are those of PKWARE's APPNOTE, section 4.3.
namespace zq {
namespace {

/// Little-endian fields, each given as a value and its size in bytes.
std::string fields(std::initializer_list<std::pair<std::uint64_t, int>> values) {
  std::string bytes;
  for (const auto& [value, size] : values) {
    for (int k = 0; k < size; ++k) bytes += static_cast<char>(value >> (8 * k) & 0xff);
  }
  return bytes;
}

constexpr std::uint64_t kZip64Version = 45;
/// Stands for a value that the ZIP64 extra field holds.
constexpr std::uint64_t kInExtra = 0xffffffff;

/// Version, flags (a data descriptor follows), method (stored), time and date (1980-01-01).
std::string common_fields() {
  return fields({{kZip64Version, 2}, {8, 2}, {0, 2}, {0, 2}, {0x21, 2}});
}

}  // namespace

void ZipWriter::put(std::string_view bytes) {
  output_.write(bytes);
  written_ += bytes.size();
}

void ZipWriter::begin_member(const std::string& name) {
  end_member();
  members_.push_back({name, written_, 0, 0});
  put(fields({{0x04034b50, 4}}) + common_fields() +
      fields({{0, 4}, {kInExtra, 4}, {kInExtra, 4}, {name.size(), 2}, {20, 2}}) + name +
      fields({{1, 2}, {16, 2}, {0, 8}, {0, 8}}));
}

void ZipWriter::append(std::string_view bytes, std::uint32_t checksum_of_bytes) {
  Member& member = members_.back();
  member.checksum = join_checksums(member.checksum, checksum_of_bytes, bytes.size());
  member.size += bytes.size();
  put(bytes);
}

void ZipWriter::end_member() {
  if (members_.empty()) return;
  const Member& member = members_.back();
  put(fields({{0x08074b50, 4}, {member.checksum, 4}, {member.size, 8}, {member.size, 8}}));
}

void ZipWriter::finish() {
  end_member();
  const std::uint64_t directory = written_;
  for (const Member& member : members_) {
    put(fields({{0x02014b50, 4}, {kZip64Version, 2}}) + common_fields() +
        fields({{member.checksum, 4},
                {kInExtra, 4},
                {kInExtra, 4},
                {member.name.size(), 2},
                {28, 2},
                {0, 2},
                {0, 2},
                {0, 2},
                {0, 4},
                {kInExtra, 4}}) +
        member.name +
        fields({{1, 2}, {24, 2}, {member.size, 8}, {member.size, 8}, {member.start, 8}}));
  }
  // The ZIP64 end record, its locator, and the plain end record.
  const std::uint64_t end = written_;
  const std::uint64_t count = members_.size();
  put(fields({{0x06064b50, 4},
              {44, 8},
              {kZip64Version, 2},
              {kZip64Version, 2},
              {0, 4},
              {0, 4},
              {count, 8},
              {count, 8},
              {end - directory, 8},
              {directory, 8}}));
  put(fields({{0x07064b50, 4}, {0, 4}, {end, 8}, {1, 4}}));
  put(fields({{0x06054b50, 4},
              {0, 2},
              {0, 2},
              {count, 2},
              {count, 2},
              {end - directory, 4},
              {std::min(directory, kInExtra), 4},
              {0, 2}}));
}

}  // namespace zq
