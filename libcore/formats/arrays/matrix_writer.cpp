#include "formats/arrays/matrix_writer.h"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <limits>

#include "formats/archives/zip.h"
#include "formats/arrays/matrix_market.h"
#include "formats/arrays/npy.h"
#include "formats/json/record.h"
#include "formats/streams/bytes.h"
#include "formats/text/numbers.h"
#include "support/error.h"

namespace zq {
namespace {

constexpr Index kLargest32 = std::numeric_limits<std::int32_t>::max();

class MatrixMarketWriter final : public MatrixWriter {
 public:
  MatrixMarketWriter(Output& output, const MatrixHeader& header) : output_(output) {
    output.write(matrix_market_header(header.shape, true, header.comments));
  }

  void encode(const SparseRows& rows, Encoded& encoded) const override {
    constexpr int kIndexChars = 12;
    const std::size_t longest = rows.columns.size() * (2 * kIndexChars + 2 * (kNumberChars + 1));
    if (encoded.storage.size() < longest) encoded.storage.resize(longest);
    char* next = encoded.storage.data();
    const double* value = rows.values.data();
    for (Index row = 0; row < rows.row_count(); ++row) {
      std::array<char, kIndexChars> label{};
      label.fill(' ');
      const Index label_size =
          std::to_chars(label.begin(), label.end(), rows.first_row + row + 1).ptr - label.begin() +
          1;
      for (Index entry = rows.starts[row]; entry < rows.starts[row + 1]; ++entry) {
        std::memcpy(next, label.data(), kIndexChars);
        next = std::to_chars(next + label_size, next + label_size + kIndexChars,
                             rows.columns[entry] + 1)
                   .ptr;
        for (int part = 0; part < (rows.complex ? 2 : 1); ++part) {
          *next++ = ' ';
          next = write_number(next, *value++);
        }
        *next++ = '\n';
      }
    }
    encoded.bytes = {encoded.storage.data(), next};
  }

  void write(const Encoded& encoded) override { output_.write(encoded.bytes); }

 private:
  Output& output_;
};

/// One object, whose `rows` each have their `columns`, counted from 0, and their `values`.
class JsonMatrixWriter final : public MatrixWriter {
 public:
  JsonMatrixWriter(Output& output, const MatrixHeader& header) : output_(output) {
    output.write(fmt::format(R"({{"shape":[{},{}],"comments":{},"rows":[)", header.shape.rows,
                             header.shape.columns, json_list(header.comments)));
  }

  void encode(const SparseRows& rows, Encoded& encoded) const override {
    std::string& text = encoded.storage;
    text.clear();
    for (Index row = 0; row < rows.row_count(); ++row) {
      const Index first = rows.starts[row];
      text += rows.first_row + row == 0 ? "\n{\"columns\":[" : ",\n{\"columns\":[";
      for (Index k = first; k < rows.starts[row + 1]; ++k)
        fmt::format_to(std::back_inserter(text), "{}{}", k == first ? "" : ",", rows.columns[k]);
      text += "],\"values\":[";
      for (Index k = first; k < rows.starts[row + 1]; ++k) {
        if (k > first) text += ',';
        append_json_value(
            text,
            rows.complex ? Complex(rows.values[2 * k], rows.values[2 * k + 1]) : rows.values[k],
            rows.complex);
      }
      text += "]}";
    }
    encoded.bytes = text;
  }

  void write(const Encoded& encoded) override { output_.write(encoded.bytes); }
  void finish() override { output_.write("\n]}\n"); }

 private:
  Output& output_;
};

/// The members that scipy.sparse.save_npz writes for a CSR matrix.
class NpzWriter final : public MatrixWriter {
 public:
  NpzWriter(Output& output, const MatrixHeader& header) : zip_(output) {
    const MatrixShape& shape = header.shape;
    begin("format", "|S3", 3, {});
    zip_.append("csr");
    begin("shape", "<i8", 8, {2});
    zip_.append(bytes_of(std::vector<std::int64_t>{shape.rows, shape.columns}));
    if (shape.entries <= kLargest32) {
      write_row_starts<std::int32_t>(header, "<i4");
    } else {
      write_row_starts<std::int64_t>(header, "<i8");
    }
    begin("indices", "<i4", 4, {shape.entries});
    header.for_each_block([&](const SparseRows& rows) { zip_.append(bytes_of(rows.columns)); });
    begin("data", shape.complex ? "<c16" : "<f8", shape.complex ? 16 : 8, {shape.entries});
  }

  void encode(const SparseRows& rows, Encoded& encoded) const override {
    encoded.bytes = bytes_of(rows.values);
  }

  void write(const Encoded& encoded) override { zip_.append(encoded.bytes); }
  void finish() override { zip_.finish(); }

 private:
  void begin(const std::string& name, std::string_view type, std::size_t item_bytes,
             const std::vector<Index>& shape) {
    const std::string header = npy_header(type, shape);
    zip_.begin_member(name + ".npy", header.size() + item_bytes * (shape.empty() ? 1 : shape[0]));
    zip_.append(header);
  }

  template <class Integer>
  void write_row_starts(const MatrixHeader& header, std::string_view type) {
    begin("indptr", type, sizeof(Integer), {header.shape.rows + 1});
    zip_.append(bytes_of(std::vector<Integer>{0}));
    Index before = 0;
    header.for_each_block([&](const SparseRows& rows) {
      std::vector<Integer> ends(rows.row_count());
      for (Index row = 0; row < rows.row_count(); ++row)
        ends[row] = static_cast<Integer>(before + rows.starts[row + 1]);
      zip_.append(bytes_of(ends));
      before += rows.starts.back();
    });
  }

  ZipWriter zip_;
};

template <class T>
std::string big_endian(const std::vector<T>& values) {
  std::string bytes(bytes_of(values));
  for (auto value = bytes.begin(); value != bytes.end(); value += sizeof(T))
    std::reverse(value, value + sizeof(T));
  return bytes;
}

/// PETSc's binary AIJ matrix, with 32-bit indices.
class PetscWriter final : public MatrixWriter {
 public:
  PetscWriter(Output& output, const MatrixHeader& header) : output_(output) {
    constexpr std::int32_t kMatrixClass = 1211216;
    const MatrixShape& shape = header.shape;
    if (shape.entries > kLargest32) {
      throw InputError("{} entries are too many for PETSc's 32-bit indices; use npz or mtx",
                       shape.entries);
    }
    const auto narrow = [](Index value) { return static_cast<std::int32_t>(value); };
    output.write(big_endian(std::vector{kMatrixClass, narrow(shape.rows), narrow(shape.columns),
                                        narrow(shape.entries)}));
    header.for_each_block([&](const SparseRows& rows) {
      std::vector<std::int32_t> lengths(rows.row_count());
      for (Index row = 0; row < rows.row_count(); ++row)
        lengths[row] = narrow(rows.starts[row + 1] - rows.starts[row]);
      output.write(big_endian(lengths));
    });
    header.for_each_block([&](const SparseRows& rows) { output.write(big_endian(rows.columns)); });
  }

  void encode(const SparseRows& rows, Encoded& encoded) const override {
    encoded.bytes = encoded.storage = big_endian(rows.values);
  }
  void write(const Encoded& encoded) override { output_.write(encoded.bytes); }

 private:
  Output& output_;
};

}  // namespace

const std::vector<std::string>& matrix_format_names() {
  static const std::vector<std::string> names{"mtx", "npz", "petsc", "json"};
  return names;
}

std::unique_ptr<MatrixWriter> MatrixWriter::start(MatrixFormat format, Output& output,
                                                  const MatrixHeader& header) {
  if (format == MatrixFormat::mtx) return std::make_unique<MatrixMarketWriter>(output, header);
  if (format == MatrixFormat::json) return std::make_unique<JsonMatrixWriter>(output, header);
  output.require_binary(matrix_format_names()[static_cast<int>(format)]);
  if (format == MatrixFormat::npz) return std::make_unique<NpzWriter>(output, header);
  return std::make_unique<PetscWriter>(output, header);
}

}  // namespace zq
