#include "formats/arrays/matrix_market.h"

#include <algorithm>
#include <numeric>

#include "formats/text/numbers.h"
#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Commas separate nothing in this format, so one in a number is a decimal comma.
double number_of(std::string_view word) {
  if (word.find(',') == std::string_view::npos) return parse_real(word);
  std::string text(word);
  text[text.find(',')] = '.';
  return parse_real(try_real(text) ? std::string_view(text) : word);
}

struct Entry {
  std::int32_t row;
  std::int32_t column;
  Complex value;
};

/// Memory follows the entries that are there, not what the header claims.
std::vector<Entry> read_entries(MatrixMarketReader& reader) {
  std::vector<Entry> entries;
  reader.for_each_entry([&](Index row, Index column, Complex value) {
    entries.push_back({static_cast<std::int32_t>(row), static_cast<std::int32_t>(column), value});
  });
  return entries;
}

}  // namespace

bool is_matrix_market_banner(std::string_view line) {
  line = trim(line);
  return line.starts_with('%') &&
         same_word(line.substr(std::min(line.find_first_not_of('%'), line.size()), 12),
                   "matrixmarket");
}

MatrixMarketReader::MatrixMarketReader(Input& input) : input_(input) {
  if (layout_of(input, Content::numbers) != FileLayout::matrix_market)
    throw InputError("{} is not Matrix Market: it has no %%MatrixMarket banner", input.name());
  std::string_view line;
  while (input.read_line(line) && !is_matrix_market_banner(line)) {
  }
  located([&] { return input.place(); }, [&] { read_banner(line); });
  if (!next_words())
    throw InputError("{}: the file is truncated before its size line", input.place());
  in_header_ = false;
  located([&] { return input.place(); }, [&] { read_size(); });
}

void MatrixMarketReader::read_banner(std::string_view line) {
  const std::string banner = lower_case(line);
  std::vector<std::string_view> words;
  split_words(banner, words, " \t;%");
  if (words.size() != 5 || words[1] != "matrix")
    throw InputError("the banner must read %%MatrixMarket matrix FORMAT FIELD SYMMETRY");
  coordinate_ = choose({"array", "coordinate"}, words[2], "format") == 1;
  choose({"real", "double", "integer", "unsigned-integer", "complex", "pattern"}, words[3],
         "field");
  shape_.complex = words[3] == "complex";
  pattern_ = words[3] == "pattern";
  symmetry_ = static_cast<Symmetry>(
      choose({"general", "symmetric", "skew-symmetric", "hermitian"}, words[4], "symmetry"));
  if (pattern_ && !coordinate_) throw InputError("an array cannot be a pattern");
}

void MatrixMarketReader::read_size() {
  if (words_.size() != (coordinate_ ? 3 : 2))
    throw InputError("the size line must hold rows, columns{}", coordinate_ ? " and entries" : "");
  shape_.rows = parse_integer(words_[0], 0, 3 * limits::kNodes);
  shape_.columns = parse_integer(words_[1], 0, 3 * limits::kNodes);
  if (symmetry_ != Symmetry::general && shape_.rows != shape_.columns)
    throw InputError("a matrix with a symmetry must be square");
  if (coordinate_) {
    shape_.entries = parse_integer(words_[2], 0, Index{1} << 50);
    return;
  }
  check_array_size(shape_.rows, shape_.columns);
  const Index triangle = shape_.rows * (shape_.rows + (symmetry_ == Symmetry::skew ? -1 : 1)) / 2;
  shape_.entries = symmetry_ == Symmetry::general ? shape_.rows * shape_.columns : triangle;
}

bool MatrixMarketReader::next_words() {
  for (std::string_view line; input_.read_line(line);) {
    split_words(line, words_, " \t;");
    if (words_.empty()) continue;
    if (!is_blank_or_comment(words_[0])) return true;
    if (in_header_ && comments_.size() < kPreambleLines)
      comments_.emplace_back(trim(trim(line).substr(1)));
  }
  return false;
}

Complex MatrixMarketReader::value_at(std::size_t first) const {
  if (pattern_) return 1;
  return {number_of(words_[first]), shape_.complex ? number_of(words_[first + 1]) : 0};
}

Complex MatrixMarketReader::mirrored(Complex value) const {
  return symmetry_ == Symmetry::skew        ? -value
         : symmetry_ == Symmetry::hermitian ? std::conj(value)
                                            : value;
}

/// Of an array's column: a symmetry leaves out the upper triangle.
Index MatrixMarketReader::first_row(Index column) const {
  return symmetry_ == Symmetry::general ? 0 : column + (symmetry_ == Symmetry::skew ? 1 : 0);
}

void MatrixMarketReader::for_each_entry(const std::function<void(Index, Index, Complex)>& visit) {
  const std::size_t indices = coordinate_ ? 2 : 0;
  const std::size_t width = indices + (pattern_ ? 0 : shape_.complex ? 2 : 1);
  Index row = first_row(0);
  Index column = 0;
  const auto take_entry = [&] {
    if (words_.size() != width) {
      throw InputError("{} numbers where an entry has {}; the file may be truncated", words_.size(),
                       width);
    }
    if (coordinate_) {
      row = parse_integer(words_[0], 1, shape_.rows) - 1;
      column = parse_integer(words_[1], 1, shape_.columns) - 1;
    }
    const Complex value = value_at(indices);
    visit(row, column, value);
    if (symmetry_ != Symmetry::general && row != column) visit(column, row, mirrored(value));
  };
  for (Index entry = 0; entry < shape_.entries; ++entry) {
    if (!next_words()) {
      throw InputError("{}: the file is truncated after {} of its {} entries", input_.place(),
                       entry, shape_.entries);
    }
    located([&] { return input_.place(); }, take_entry);
    if (++row == shape_.rows) row = first_row(++column);
  }
  if (!input_.line_was_complete() && shape_.entries > 0) {
    warn(
        "{}: the last line has no line break; if the file is truncated, its last value is cut "
        "short",
        input_.place());
  }
  if (next_words()) {
    throw InputError("{}: more entries than the {} in the size line", input_.place(),
                     shape_.entries);
  }
}

std::string matrix_market_header(const MatrixShape& shape, bool coordinate,
                                 const std::vector<std::string>& comments) {
  // The format allows lines of 1024 characters.
  constexpr std::size_t kLongestComment = 1000;
  std::string text =
      fmt::format("%%MatrixMarket matrix {} {} general\n", coordinate ? "coordinate" : "array",
                  shape.complex ? "complex" : "real");
  for (const std::string& comment : comments)
    text += fmt::format("% {}\n", printable(comment.substr(0, kLongestComment)));
  text += fmt::format("{} {}", shape.rows, shape.columns);
  return text + (coordinate ? fmt::format(" {}\n", shape.entries) : "\n");
}

Array read_dense_matrix(Input& input) {
  MatrixMarketReader reader(input);
  const MatrixShape shape = reader.shape();
  located([&] { return input.place(); }, [&] { check_array_size(shape.rows, shape.columns); });
  const std::vector<Entry> entries = read_entries(reader);
  if (shape.rows * shape.columns > std::max<Index>(100 * std::ssize(entries), 1 << 23)) {
    throw InputError(
        "{} is a sparse {} x {} matrix, and a dense one is expected here; save it in array format",
        input.name(), shape.rows, shape.columns);
  }
  Array array{shape.rows, shape.columns, shape.complex, Field(shape.rows * shape.columns)};
  for (const Entry& entry : entries) array.at(entry.row, entry.column) += entry.value;
  return array;
}

SparseRows read_sparse_matrix(MatrixMarketReader& reader) {
  std::vector<Entry> entries = read_entries(reader);
  const auto earlier = [](const Entry& a, const Entry& b) {
    return std::pair(a.row, a.column) < std::pair(b.row, b.column);
  };
  if (!std::is_sorted(entries.begin(), entries.end(), earlier))
    std::stable_sort(entries.begin(), entries.end(), earlier);
  SparseRows rows{0, reader.shape().complex, std::vector<Index>(reader.shape().rows + 1), {}, {}};
  for (const Entry& entry : entries) {
    ++rows.starts[entry.row + 1];
    rows.append(entry.column, entry.value);
  }
  std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
  return rows;
}

}  // namespace zq
