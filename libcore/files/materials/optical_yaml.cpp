#include "files/materials/optical_yaml.h"

#include <yaml.h>

#include <algorithm>
#include <map>

#include "formats/text/numbers.h"
#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/shared_library.h"

#define YAML(function) ZQ_LOADED(ZETAQUAD_YAML, yaml_##function)

namespace zq {
namespace {

/// An item of the list DATA.
struct YamlEntry {
  Index line = 0;
  std::map<std::string, std::string> fields{};
};

struct YamlEvent {
  yaml_event_type_t type;
  std::string text;
  Index line;
};

class YamlEvents {
 public:
  // Only names and numbers are read, so the encoding of the prose does not matter.
  explicit YamlEvents(Input& input) : input_(input), text_(input.rest()) {
    std::ranges::replace_if(
        text_, [](char c) { return static_cast<unsigned char>(c) > '~'; }, '?');
    if (YAML(parser_initialize)(&parser_) == 0) throw std::bad_alloc();
    YAML(parser_set_input_string)
    (&parser_, reinterpret_cast<const unsigned char*>(text_.data()), text_.size());
  }
  ~YamlEvents() { delete_(&parser_); }
  YamlEvents(const YamlEvents&) = delete;
  YamlEvents& operator=(const YamlEvents&) = delete;

  YamlEvent next() {
    yaml_event_t event;
    if (YAML(parser_parse)(&parser_, &event) == 0) {
      throw InputError("{}: the YAML is damaged: {}",
                       input_.place(static_cast<Index>(parser_.problem_mark.line) + 1),
                       parser_.problem != nullptr ? parser_.problem : "it is too large");
    }
    YamlEvent found{event.type, "", static_cast<Index>(event.start_mark.line) + 1};
    if (event.type == YAML_SCALAR_EVENT)
      found.text.assign(reinterpret_cast<const char*>(event.data.scalar.value),
                        event.data.scalar.length);
    YAML(event_delete)(&event);
    return found;
  }

 private:
  decltype(&yaml_parser_delete) delete_ = YAML(parser_delete);
  Input& input_;
  std::string text_;
  yaml_parser_t parser_{};
};

/// The page is at depth 1, the list at 2 and its items at 3. A list within an item becomes words.
std::vector<YamlEntry> data_entries(Input& input) {
  YamlEvents events(input);
  std::vector<YamlEntry> entries;
  // For each open list or map, how many nodes it has had, and the last key.
  std::vector<std::pair<Index, std::string>> open;
  for (YamlEvent event = events.next(); event.type != YAML_STREAM_END_EVENT;
       event = events.next()) {
    const bool starts =
        event.type == YAML_MAPPING_START_EVENT || event.type == YAML_SEQUENCE_START_EVENT;
    if (event.type == YAML_MAPPING_END_EVENT || event.type == YAML_SEQUENCE_END_EVENT)
      open.pop_back();
    if (!starts && event.type != YAML_SCALAR_EVENT && event.type != YAML_ALIAS_EVENT) continue;
    const bool key = !open.empty() && open.back().first++ % 2 == 0;
    if (key) open.back().second = event.text;
    if (open.size() >= 2 && open[0].second == "DATA") {
      if (open.size() == 2) entries.push_back({event.line});
      if (open.size() > 3 || (open.size() == 3 && !key))
        entries.back().fields[open[2].second] += event.text + " ";
    }
    if (starts) open.emplace_back();
    if (open.size() > limits::kJsonDepth)
      throw InputError("{}: nested deeper than the limit of {}", input.place(event.line),
                       limits::kJsonDepth);
  }
  return entries;
}

std::vector<double> numbers_under(const YamlEntry& entry, const std::string& key) {
  if (!entry.fields.contains(key)) throw InputError("{} is missing", key);
  std::vector<std::string_view> words;
  split_words(entry.fields.at(key), words, " \t\n");
  std::vector<double> numbers(words.size());
  located([&] { return key; }, [&] { std::ranges::transform(words, numbers.begin(), parse_real); });
  return numbers;
}

void add_entry(const YamlEntry& entry, OpticalTable& table) {
  const std::string type(entry.fields.contains("type") ? trim(entry.fields.at("type")) : "");
  if (type.starts_with("formula ")) {
    const std::vector<double> range =
        numbers_under(entry, entry.fields.contains("range") ? "range" : "wavelength_range");
    if (range.size() != 2) throw InputError("wavelength_range takes two numbers");
    return table.add(
        OpticalCurve::formula(static_cast<int>(parse_integer(type.substr(8), 1, 9)),
                              numbers_under(entry, "coefficients"), range[0], range[1]),
        OpticalColumn::Role::n);
  }
  static const std::map<std::string, std::string> tables{
      {"tabulated nk", "um n k"}, {"tabulated n", "um n"}, {"tabulated k", "um k"}};
  if (!tables.contains(type))
    throw InputError("the type {} is no formula, and no table of n or k", excerpt(type));
  const OpticalColumns columns = optical_columns(tables.at(type), 0);
  Array rows{.rows = 0, .columns = std::ssize(columns), .complex = false, .values = {}};
  for (const std::string& line :
       split(entry.fields.contains("data") ? entry.fields.at("data") : "", '\n')) {
    if (is_blank_or_comment(line)) continue;
    const std::vector<double> row = numbers_under({0, {{"data", line}}}, "data");
    if (row.size() != columns.size())
      throw InputError("the row {} does not have {} numbers", excerpt(line), columns.size());
    rows.values.insert(rows.values.end(), row.begin(), row.end());
    ++rows.rows;
  }
  if (rows.rows == 0) throw InputError("the data have no rows");
  table.add(rows, columns);
}

}  // namespace

OpticalTable read_optical_yaml(Input& input) {
  OpticalTable table{.unit = spectral_unit("um")};
  for (const YamlEntry& entry : data_entries(input))
    located([&] { return input.place(entry.line); }, [&] { add_entry(entry, table); });
  return table;
}

}  // namespace zq
