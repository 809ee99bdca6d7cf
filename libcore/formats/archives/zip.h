#pragma once

#include <exception>
#include <map>
#include <memory>

#include "formats/streams/output.h"

struct archive;

// Zip archives, by libarchive. Unlike libzip and minizip, it can write one to a pipe.
namespace zq {

/// The members of an archive in memory, by name.
std::map<std::string, std::string> read_zip(std::string_view bytes);

/// Writes an uncompressed ZIP64 archive without seeking.
class ZipWriter {
 public:
  explicit ZipWriter(Output& output);
  ~ZipWriter();
  ZipWriter(const ZipWriter&) = delete;
  ZipWriter& operator=(const ZipWriter&) = delete;

  /// Ends the previous member, if any.
  void begin_member(const std::string& name, std::size_t size);
  void append(std::string_view bytes);
  void finish();

 private:
  void check(bool succeeded) const;

  Output& output_;
  archive* archive_;
  /// Of the output. It cannot be thrown through the library.
  std::exception_ptr failure_;
  bool abandoned_ = false;
};

}  // namespace zq
