#include "formats/archives/zip.h"

#include <archive.h>
#include <archive_entry.h>

#include <array>

#include "support/error.h"
#include "support/shared_library.h"
#include "support/types.h"

#define ARCHIVE(function) ZQ_LOADED(ZETAQUAD_ARCHIVE, archive_##function)

namespace zq {

// Memory follows the bytes that are there, not the sizes that the directory claims.
std::map<std::string, std::string> read_zip(std::string_view bytes) {
  const std::unique_ptr<archive, int (*)(archive*)> reader(ARCHIVE(read_new)(), ARCHIVE(read_free));
  const auto checked = [](auto status) {
    if (status < 0) throw InputError("the zip archive is truncated or damaged");
    return status;
  };
  if (!reader) throw std::bad_alloc();
  ARCHIVE(read_support_format_zip_seekable)(reader.get());
  checked(ARCHIVE(read_open_memory)(reader.get(), bytes.data(), bytes.size()));
  std::map<std::string, std::string> members;
  std::array<char, 1 << 16> chunk{};
  for (archive_entry* entry = nullptr;
       checked(ARCHIVE(read_next_header)(reader.get(), &entry)) != ARCHIVE_EOF;) {
    const char* const name = ARCHIVE(entry_pathname)(entry);
    std::string& member = members[name != nullptr ? name : ""];
    while (const Index count =
               checked(ARCHIVE(read_data)(reader.get(), chunk.data(), chunk.size())))
      member.append(chunk.data(), count);
  }
  return members;
}

ZipWriter::ZipWriter(Output& output) : output_(output), archive_(ARCHIVE(write_new)()) {
  if (archive_ == nullptr) throw std::bad_alloc();
  ARCHIVE(write_set_format_zip)(archive_);
  ARCHIVE(write_set_options)(archive_, "compression=store,zip64");
  ARCHIVE(write_set_bytes_per_block)(archive_, 0);
  const auto send = [](archive*, void* writer, const void* bytes, std::size_t size) {
    ZipWriter& self = *static_cast<ZipWriter*>(writer);
    try {
      if (!self.abandoned_) self.output_.write({static_cast<const char*>(bytes), size});
    } catch (...) {
      self.failure_ = std::current_exception();
      self.abandoned_ = true;
    }
    return static_cast<la_ssize_t>(size);
  };
  ARCHIVE(write_open)(archive_, this, nullptr, send, nullptr);
}

// An archive that was not finished gets no directory, so that it cannot pass for a whole one.
ZipWriter::~ZipWriter() {  // NOLINT(bugprone-exception-escape)
  abandoned_ = true;
  ARCHIVE(write_free)(archive_);
}

void ZipWriter::check(bool succeeded) const {
  if (failure_) std::rethrow_exception(failure_);
  if (!succeeded) throw NotReached("cannot write the zip archive");
}

void ZipWriter::begin_member(const std::string& name, std::size_t size) {
  const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(ARCHIVE(entry_new)(),
                                                                       ARCHIVE(entry_free));
  if (!entry) throw std::bad_alloc();
  ARCHIVE(entry_set_pathname)(entry.get(), name.c_str());
  ARCHIVE(entry_set_mode)(entry.get(), S_IFREG | 0644);
  ARCHIVE(entry_set_size)(entry.get(), static_cast<la_int64_t>(size));
  check(ARCHIVE(write_header)(archive_, entry.get()) == ARCHIVE_OK);
}

void ZipWriter::append(std::string_view bytes) {
  check(bytes.empty() ||
        ARCHIVE(write_data)(archive_, bytes.data(), bytes.size()) == std::ssize(bytes));
}

void ZipWriter::finish() { check(ARCHIVE(write_close)(archive_) == ARCHIVE_OK); }

}  // namespace zq
