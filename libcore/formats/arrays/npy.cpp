#include "formats/arrays/npy.h"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "formats/streams/bytes.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr std::string_view kMagic = "\x93NUMPY";

template <class T>
double decode(const char* from, bool swapped) {
  std::array<char, sizeof(T)> bytes;
  std::copy_n(from, sizeof(T), bytes.begin());
  if (swapped) std::reverse(bytes.begin(), bytes.end());
  return static_cast<double>(std::bit_cast<T>(bytes));
}

struct Type {
  double (*decode)(const char*, bool) = nullptr;
  std::size_t size = 0;
  bool complex = false;
};

struct NpyHeader {
  Type type;
  bool swapped = false;
  bool by_column = false;
  Index rows = 1;
  Index columns = 1;
  std::vector<Index> shape{};
};

/// The text between `opener` and one of `closers` that follows a key of the header's dictionary.
std::string_view entry(std::string_view text, std::string_view key, char opener,
                       std::string_view closers) {
  const std::size_t name = text.find(fmt::format("'{}'", key));
  const std::size_t start =
      name == std::string_view::npos ? name : text.find(opener, name + key.size() + 2);
  const std::size_t end =
      start == std::string_view::npos ? start : text.find_first_of(closers, start + 1);
  if (end == std::string_view::npos) throw InputError("the npy header has no '{}'", key);
  return trim(text.substr(start + 1, end - start - 1));
}

NpyHeader parse_header(std::string_view text) {
  static const std::map<std::string, Type, std::less<>> types{
      {"f8", {decode<double>, 8}},         {"f4", {decode<float>, 4}},
      {"c16", {decode<double>, 16, true}}, {"c8", {decode<float>, 8, true}},
      {"i8", {decode<std::int64_t>, 8}},   {"i4", {decode<std::int32_t>, 4}},
      {"i2", {decode<std::int16_t>, 2}},   {"i1", {decode<std::int8_t>, 1}},
      {"u8", {decode<std::uint64_t>, 8}},  {"u4", {decode<std::uint32_t>, 4}},
      {"u2", {decode<std::uint16_t>, 2}},  {"u1", {decode<std::uint8_t>, 1}},
      {"b1", {decode<std::uint8_t>, 1}}};
  const std::string_view name = entry(text, "descr", '\'', "'");
  const auto type = name.find_first_of("<>|=") == 0 ? types.find(name.substr(1)) : types.end();
  if (type == types.end())
    throw InputError("the npy type {} is not supported; save float64 or complex128", excerpt(name));
  NpyHeader header{type->second, name[0] == '>', entry(text, "fortran_order", ':', ",}") == "True"};
  std::vector<std::string_view> counts;
  split_words(entry(text, "shape", '(', ")"), counts, " ,");
  if (counts.size() > 32) throw InputError("the npy array has {} dimensions", counts.size());
  for (const std::string_view count : counts) {
    header.rows *= header.columns;
    header.shape.push_back(header.columns = parse_integer(count, 0, limits::kDenseEntries));
    check_array_size(header.rows, header.columns);
  }
  if (counts.size() == 1) std::swap(header.rows, header.columns);
  return header;
}

const char* take(Input& input, std::size_t count) {
  const std::string_view bytes = input.peek(count);
  if (bytes.size() < count) throw InputError("the npy file is truncated");
  input.skip(count);
  return bytes.data();
}

Array read_unlocated(Input& input) {
  const int version = static_cast<unsigned char>(take(input, kMagic.size() + 2)[kMagic.size()]);
  if (version < 1 || version > 3) throw InputError("npy format version {} is unknown", version);
  const double length = version == 1 ? decode<std::uint16_t>(take(input, 2), false)
                                     : decode<std::uint32_t>(take(input, 4), false);
  const auto size = static_cast<std::size_t>(to_integer(length, 0, limits::kLineBytes));
  const NpyHeader header = parse_header({take(input, size), size});

  Array array{header.rows, header.columns, header.type.complex, {}};
  for (Index k = 0; k < header.rows * header.columns; ++k) {
    const char* const bytes = take(input, header.type.size);
    const Complex value(
        header.type.decode(bytes, header.swapped),
        array.complex ? header.type.decode(bytes + header.type.size / 2, header.swapped) : 0);
    if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
      throw InputError("row {} holds a value that is not a finite number",
                       (header.by_column ? k % header.rows : k / header.columns) + 1);
    }
    array.values.push_back(value);
  }
  if (header.by_column) {
    const Field stored = array.values;
    for (Index k = 0; k < std::ssize(stored); ++k) {
      Index place = 0;
      Index rest = k;
      for (const Index count : header.shape)
        place = place * count + std::exchange(rest, rest / count) % count;
      array.values[place] = stored[k];
    }
  }
  if (header.shape.size() > 2) array.shape = header.shape;
  return array;
}

}  // namespace

Array read_npy(Input& input) {
  return located([&] { return input.name(); }, [&] { return read_unlocated(input); });
}

std::string npy_header(std::string_view type, const std::vector<Index>& shape) {
  std::string counts;
  for (const Index count : shape) counts += fmt::format("{},", count);
  // 128 bytes in all, which keeps the data aligned.
  const std::string text = fmt::format(
      "{:<117}\n",
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}), }}", type, counts));
  return std::string(kMagic) + std::string{1, 0, static_cast<char>(text.size()), 0} + text;
}

void write_npy(const Array& array, Output& output) {
  output.write(npy_header(
      array.complex ? "<c16" : "<f8",
      array.columns == 1 ? std::vector{array.rows} : std::vector{array.rows, array.columns}));
  if (array.complex) return output.write(bytes_of(array.values));
  std::vector<double> reals(array.values.size());
  std::transform(array.values.begin(), array.values.end(), reals.begin(),
                 [](Complex value) { return value.real(); });
  output.write(bytes_of(reals));
}

}  // namespace zq
