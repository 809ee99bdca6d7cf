#include "formats/archives/npz.h"

#include <libdeflate.h>

#include <cstring>
#include <map>
#include <memory>
#include <utility>

#include "formats/arrays/npy.h"
#include "formats/streams/bytes.h"
#include "formats/text/numbers.h"
#include "support/error.h"

namespace zq {
namespace {

/// The members of a zip or ZIP64 archive in memory, by its central directory.
class ZipReader {
 public:
  explicit ZipReader(std::string_view bytes) : bytes_(bytes) {
    const std::size_t end = bytes.rfind("PK\x05\x06");
    if (end == std::string_view::npos) damaged();
    std::uint64_t entry = number(end + 16, 4);
    if (end >= 20 && slice(end - 20, 4) == "PK\x06\x07")
      entry = number(number(end - 12, 8) + 48, 8);
    while (slice(entry, 4) == "PK\x01\x02") entry = read_entry(entry);
  }

  [[nodiscard]] bool has(const std::string& name) const { return members_.contains(name); }

  [[nodiscard]] std::string member(const std::string& name) const {
    if (!has(name)) throw InputError("it has no {}; save a sparse matrix in CSR form", name);
    const Member& found = members_.at(name);
    const std::string_view stored =
        slice(found.start + 30 + number(found.start + 26, 2) + number(found.start + 28, 2),
              found.stored_size);
    std::string bytes(found.deflated ? "" : stored);
    if (found.deflated) {
      // Deflate shrinks nothing more than 1032 times.
      if (found.size / 1032 > stored.size()) damaged();
      bytes.resize(found.size);
      const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
          libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
      if (!inflater) throw std::bad_alloc();
      if (libdeflate_deflate_decompress(inflater.get(), stored.data(), stored.size(), bytes.data(),
                                        bytes.size(), nullptr) != LIBDEFLATE_SUCCESS)
        damaged();
    }
    if (checksum(bytes) != found.checksum) damaged();
    return bytes;
  }

 private:
  struct Member {
    bool deflated;
    std::uint64_t checksum;
    std::uint64_t size;
    std::uint64_t stored_size;
    std::uint64_t start;
  };

  [[noreturn]] static void damaged() {
    throw InputError("the zip archive is truncated or damaged");
  }

  [[nodiscard]] std::string_view slice(std::uint64_t start, std::uint64_t size) const {
    if (start > bytes_.size() || size > bytes_.size() - start) damaged();
    return bytes_.substr(start, size);
  }

  [[nodiscard]] std::uint64_t number(std::uint64_t start, std::size_t size) const {
    std::uint64_t value = 0;
    std::memcpy(&value, slice(start, size).data(), size);
    return value;
  }

  /// Returns where the next entry starts.
  std::uint64_t read_entry(std::uint64_t entry) {
    Member member{number(entry + 10, 2) != 0, number(entry + 16, 4), number(entry + 24, 4),
                  number(entry + 20, 4), number(entry + 42, 4)};
    const std::uint64_t extras = entry + 46 + number(entry + 28, 2);
    const std::uint64_t end = extras + number(entry + 30, 2);
    for (std::uint64_t extra = extras; extra < end; extra += 4 + number(extra + 2, 2)) {
      std::uint64_t next = extra + 4;
      for (std::uint64_t* field : {&member.size, &member.stored_size, &member.start}) {
        if (number(extra, 2) == 1 && *field == 0xffffffff)
          *field = number(std::exchange(next, next + 8), 8);
      }
    }
    members_.emplace(slice(entry + 46, number(entry + 28, 2)), member);
    return end + number(entry + 32, 2);
  }

  std::string_view bytes_;
  std::map<std::string, Member> members_;
};

SparseRows matrix_of(const ZipReader& archive, Index rows, Index columns) {
  const auto array = [&](const std::string& name) {
    Input input(name, archive.member(name));
    if (!is_npy(input)) throw InputError("{} is no npy array", name);
    return read_npy(input);
  };
  std::string format = archive.member("format.npy");
  std::erase(format, '\0');
  if (!format.ends_with("csr")) throw InputError("the matrix is not in CSR form; save its tocsr()");
  const Field shape = array("shape.npy").values;
  if (shape != Field{static_cast<double>(rows), static_cast<double>(columns)})
    throw InputError("the matrix is not {} x {}, as this kernel on this geometry needs", rows,
                     columns);
  const Array data = array("data.npy");
  const Field indices = array("indices.npy").values;
  SparseRows matrix{0, data.complex, {}, {}, {}};
  for (const Complex start : array("indptr.npy").values)
    matrix.starts.push_back(to_integer(
        start.real(), matrix.starts.empty() ? 0 : matrix.starts.back(), std::ssize(indices)));
  if (matrix.row_count() != rows || indices.size() != data.values.size())
    throw InputError("the matrix's arrays do not fit each other");
  for (std::size_t k = 0; k < indices.size(); ++k)
    matrix.append(to_integer(indices[k].real(), 0, columns - 1), data.values[k]);
  return matrix;
}

}  // namespace

SparseRows read_npz_matrix(Input& input, Index rows, Index columns) {
  return located([&] { return input.name(); },
                 [&] { return matrix_of(ZipReader(input.rest()), rows, columns); });
}

}  // namespace zq
