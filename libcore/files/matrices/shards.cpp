#include "files/matrices/shards.h"

#include <algorithm>
#include <filesystem>
#include <map>

#include "formats/arrays/matrix_market.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/threads.h"

namespace zq {
namespace {

constexpr std::string_view kKey = "shard: ";

struct ShardFile {
  std::string path;
  Shard shard;
  MatrixShape shape;
  /// All but the shard's own.
  std::vector<std::string> comments;
  Range rows;
};

/// The rows that a shard holds, from the sizes in its comments.
Range rows_of(const ShardFile& file) {
  const auto comment =
      std::find_if(file.comments.begin(), file.comments.end(),
                   [](const std::string& text) { return text.starts_with("size: "); });
  if (comment == file.comments.end()) throw InputError("the shard has no size comment");
  Index nodes = 0;
  for (const std::string& text : split(comment->substr(6), '+')) {
    const Size size = parse_size(text);
    nodes = std::min(nodes + size.nu * std::max<Index>(size.nv, 1), limits::kNodes + 1);
  }
  if (nodes > limits::kNodes || file.shape.rows % nodes != 0)
    throw InputError("the shard's size comment does not fit its rows");
  const Range part = file.shard.part_of(nodes);
  return {part.first * (file.shape.rows / nodes), part.last * (file.shape.rows / nodes)};
}

ShardFile read_header(const std::string& path) {
  Input input(path);
  if (!std::filesystem::is_regular_file(path)) {
    throw InputError("{} is not a regular file; {} reads each shard more than once", input.name(),
                     Setting::merge);
  }
  const MatrixMarketReader reader(input);
  ShardFile file{path, {0, 0}, reader.shape(), {}, {}};
  located([&] { return input.name(); },
          [&] {
            for (const std::string& comment : reader.comments()) {
              const std::optional<Shard> shard = Shard::from_comment(comment);
              if (shard) file.shard = *shard;
              if (!shard) file.comments.push_back(comment);
            }
            if (file.shard.count == 0)
              throw InputError("this is not a shard, as {} writes", Setting::shard);
            file.rows = rows_of(file);
          });
  return file;
}

void check_match(const ShardFile& file, const ShardFile& first) {
  const auto [own, other] = std::mismatch(file.comments.begin(), file.comments.end(),
                                          first.comments.begin(), first.comments.end());
  std::string difference;
  if (own != file.comments.end() || other != first.comments.end()) {
    difference = excerpt(own == file.comments.end() ? "" : *own) + " against " +
                 excerpt(other == first.comments.end() ? "" : *other);
  } else if (file.shard.count != first.shard.count) {
    difference =
        fmt::format("one of {} shards against one of {}", file.shard.count, first.shard.count);
  } else if (file.shape.rows != first.shape.rows || file.shape.columns != first.shape.columns ||
             file.shape.complex != first.shape.complex) {
    difference = "another size or field";
  }
  if (!difference.empty()) {
    throw InputError("the shard {} does not match {}: {}", printable(file.path),
                     printable(first.path), difference);
  }
}

std::vector<ShardFile> read_headers(const std::vector<std::string>& paths) {
  std::map<Index, ShardFile> by_number;
  for (const std::string& path : paths) {
    const ShardFile file = read_header(path);
    if (!by_number.empty()) check_match(file, by_number.begin()->second);
    const auto [entry, fresh] = by_number.try_emplace(file.shard.number, file);
    if (!fresh) {
      throw InputError("shard {}/{} is repeated, in {} and {}", file.shard.number, file.shard.count,
                       printable(entry->second.path), printable(path));
    }
  }
  std::vector<ShardFile> files;
  const Index count = by_number.begin()->second.shard.count;
  for (Index number = 1; number <= count; ++number) {
    if (!by_number.contains(number)) {
      throw InputError("shard {}/{} is missing; {} of them were given", number, count,
                       by_number.size());
    }
    files.push_back(by_number[number]);
  }
  return files;
}

void for_each_block(const ShardFile& file, const std::function<void(const SparseRows&)>& visit) {
  constexpr std::size_t kBlock = 1 << 16;
  Input input(file.path);
  MatrixMarketReader reader(input);
  SparseRows block{file.rows.first, file.shape.complex, {0}, {}, {}};
  const auto end_rows_before = [&](Index row) {
    while (block.first_row + block.row_count() < row) {
      block.starts.push_back(std::ssize(block.columns));
      if (block.columns.size() + block.starts.size() < kBlock) continue;
      visit(block);
      block = {block.first_row + block.row_count(), block.complex, {0}, {}, {}};
    }
  };
  std::pair<Index, Index> previous{file.rows.first, -1};
  reader.for_each_entry([&](Index row, Index column, Complex value) {
    if (!input.line_was_complete()) throw InputError("the shard is truncated within this line");
    if (std::pair(row, column) <= previous || row >= file.rows.last)
      throw InputError("the entry is out of order, or outside the shard's rows");
    previous = {row, column};
    end_rows_before(row);
    block.append(column, value);
  });
  end_rows_before(file.rows.last);
  visit(block);
}

}  // namespace

Shard Shard::parse(std::string_view text) {
  const std::vector<std::string> parts = split(text, '/');
  if (parts.size() != 2) throw InputError("{} is not I/N, such as 2/8", excerpt(text));
  const Index count = parse_integer(parts[1], 1, limits::kNodes);
  return {parse_integer(parts[0], 1, count), count};
}

std::optional<Shard> Shard::from_comment(const std::string& comment) {
  return comment.starts_with(kKey) ? std::optional(parse(comment.substr(kKey.size())))
                                   : std::nullopt;
}

std::string Shard::comment() const { return fmt::format("{}{}/{}", kKey, number, count); }

MatrixHeader joined_shards(const std::vector<std::string>& paths, const std::string& tool) {
  if (paths.empty()) throw InputError("{} needs the shards' files", Setting::merge);
  const std::vector<ShardFile> files = read_headers(paths);
  const std::string& maker = files[0].comments[0];
  if (maker.starts_with("zetaquad") && !maker.ends_with(" " + tool))
    throw InputError("{} is from {}; merge it with that tool", printable(files[0].path),
                     excerpt(maker));
  parallel_in_order(
      std::ssize(files), [&](Index k) { for_each_block(files[k], [](const SparseRows&) {}); },
      [](Index) {});
  MatrixHeader header{files[0].shape, files[0].comments, [files](const auto& visit) {
                        for (const ShardFile& file : files) for_each_block(file, visit);
                      }};
  header.shape.entries = 0;
  for (const ShardFile& file : files) header.shape.entries += file.shape.entries;

  return header;
}

void merge_shards(const std::vector<std::string>& paths, MatrixFormat format, Output& output) {
  const MatrixHeader header = joined_shards(paths, "correct-matrix");
  const std::unique_ptr<MatrixWriter> writer = MatrixWriter::start(format, output, header);
  MatrixWriter::Encoded encoded;
  header.for_each_block([&](const SparseRows& rows) {
    writer->encode(rows, encoded);
    writer->write(encoded);
  });
  writer->finish();
}

}  // namespace zq
