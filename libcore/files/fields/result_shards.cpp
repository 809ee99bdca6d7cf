#include "files/fields/result_shards.h"

#include <numeric>

#include "formats/streams/bytes.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/setting.h"

namespace zq {

std::vector<Index> ResultShard::rows() const {
  if (shard.count > total)
    throw InputError("{} has {} parts, and there are only {} rows", Setting::shard, shard.count,
                     total);
  std::vector<Index> own(shard.part_of(total).size());
  std::iota(own.begin(), own.end(), shard.part_of(total).first);
  return own;
}

void ResultShard::write(const std::string& tool, const Results& results, Output& output) const {
  Results by_node = results;
  by_node.interleaved = false;
  const Array array = as_array(by_node);
  SparseRows block{shard.part_of(total).first, array.complex, {0}, {}, {}};
  for (Index row = 0; row < array.rows; ++row) {
    for (Index column = 0; column < array.columns; ++column)
      block.append(column, array.at(row, column));
    block.starts.push_back(std::ssize(block.columns));
  }
  Comments all{"zetaquad " ZETAQUAD_VERSION " " + tool, fmt::format("size: {}", total),
               fmt::format("layout: {} {}", results.components, results.interleaved ? 1 : 0)};
  if (!results.bodies.empty()) all.emplace_back("bodies:");
  for (const Index body : results.bodies) all.back() += fmt::format(" {}", body);
  all.insert(all.end(), comments.begin(), comments.end());
  all.push_back(shard.comment());
  const auto writer = MatrixWriter::start(
      MatrixFormat::mtx, output,
      {{total, array.columns, array.rows * array.columns, array.complex}, all, {}});
  MatrixWriter::Encoded encoded;
  writer->encode(block, encoded);
  writer->write(encoded);
}

std::vector<Index> comment_numbers(const Comments& comments, const std::string& key) {
  std::vector<Index> numbers;
  for (const std::string& comment : comments) {
    if (!comment.starts_with(key + ": ")) continue;
    for (const std::string& word : split(comment.substr(key.size() + 2), ' '))
      numbers.push_back(parse_integer(word, 0, limits::kNodes));
  }
  return numbers;
}

Results merge_results(const std::vector<std::string>& paths, const std::string& tool,
                      Comments& comments) {
  const MatrixHeader header = joined_shards(paths, tool);
  const MatrixShape& shape = header.shape;
  comments = header.comments;
  const std::vector<Index> layout = comment_numbers(comments, "layout");
  check_array_size(shape.rows, shape.columns);
  if (layout.size() != 2 || layout[0] < 1 || layout[0] > 3 || shape.columns == 0 ||
      shape.columns % layout[0] != 0 || shape.entries != shape.rows * shape.columns)
    throw InputError("the shards do not hold whole rows of results");
  Array array{shape.rows, shape.columns, shape.complex, {}};
  header.for_each_block([&](const SparseRows& rows) {
    for (Index entry = 0; entry < std::ssize(rows.columns); ++entry)
      array.values.push_back(rows.value(entry));
  });
  Results results{"u", {}, static_cast<int>(layout[0]), shape.complex, layout[1] != 0};
  results.bodies = comment_numbers(comments, "bodies");
  for (Index first = 0; first < array.columns; first += layout[0])
    results.fields.push_back(array.field(first, layout[0]));
  return results;
}

std::string input_comment(const std::vector<Field>& fields, const std::vector<Vectors>& vectors) {
  std::uint32_t sum = 0;
  for (const Field& field : fields) sum = checksum(bytes_of(field), sum);
  for (const Vectors& list : vectors) {
    for (const std::vector<double>& axis : list.axis)
      sum = axis.empty() ? sum : checksum(bytes_of(axis), sum);
  }
  return fmt::format("inputs: {:08x}", sum);
}

}  // namespace zq
