#include "files/weights/weight_tables.h"

#include <algorithm>
#include <cctype>

#include "files/weights/weight_routine.h"
#include "formats/arrays/matrix_market.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

using Column = WeightTables::Column;
using Table = WeightTables::Table;

Table line_table(const Record& record) {
  const std::string line = lower_case(record.text("line"));
  std::string settings = line == "power" ? fmt::format(" {}", record.real("power")) : "";
  if (line == "power" && record.has("offset"))
    settings += fmt::format(", offset {}", record.real("offset"));
  const std::vector<double> weights = record.reals("weights");
  const double reach = record.real("half_width");
  Column places{"j", "the node's offset from the singularity", true, {}};
  for (std::size_t k = 0; k < weights.size(); ++k)
    places.values.push_back(static_cast<double>(k) - reach);
  return {fmt::format("line {}{}, half-width {}", line, settings, reach),
          "",
          1,
          {places, {"weights", "the correction weight at that offset", false, weights}}};
}

Table surface_table(const Record& record) {
  Table table{fmt::format("order {}, power {}, offset {}", record.real("order"),
                          record.real("power"), record.real("offset")),
              fmt::format("_o{}_p{}_q{}", record.real("order"), record.real("power"),
                          record.real("offset")),
              1,
              {{"m", "the power of r^2 - Q", true, {}},
               {"binomial", "the binomial coefficient of that power", false, {}},
               {"mu", "the node's offset in u", true, {}},
               {"nu", "the node's offset in v", true, {}},
               {"forms",
                "E, F and G of each record",
                false,
                {record.real("E"), record.real("F"), record.real("G")},
                3},
               {"weights", "tau for each record", false, {}}}};
  for (const Record& term : record.children("terms")) {
    for (const std::vector<double>& point : term.real_lists("points")) {
      const std::array values{term.real("m"), term.real("binomial"), point[0], point[1]};
      for (std::size_t c = 0; c < values.size(); ++c) table.columns[c].values.push_back(values[c]);
    }
    for (const double weight : term.reals("weights")) table.columns.back().values.push_back(weight);
  }
  table.columns.back().per_record = table.columns.back().values.size();
  return table;
}

std::size_t weight_count(const Table& table) { return table.columns.front().values.size(); }

/// A few of a column's values, within one record.
struct Line {
  std::size_t record;
  std::size_t first;
  std::size_t last;
  bool ends_record;
  std::string values;
};

template <class Write>
void for_each_line(const Column& column, const Write& write) {
  const std::size_t length = column.per_record > 0 ? column.per_record : column.values.size();
  const std::size_t step = column.whole ? (column.name == "rows" ? 7 : 10) : 2;
  for (std::size_t record = 0; record * length < column.values.size(); ++record) {
    for (std::size_t first = 0; first < length; first += step) {
      const std::size_t last = std::min(first + step, length);
      std::vector<std::string> words;
      for (std::size_t k = record * length + first; k < record * length + last; ++k) {
        words.push_back(column.whole ? fmt::format("{}", column.values[k])
                                     : fmt::format("{:.16e}", column.values[k]));
      }
      write(Line{record, first, last, last == length, join(words)});
    }
  }
}

}  // namespace

WeightTables::WeightTables(std::string name, bool routine)
    : name_(std::move(name)), routine_(routine) {
  const auto allowed = [](unsigned char c) {
    return c < 128 && (std::isalnum(c) != 0 || c == '_');
  };
  if (name_.empty() || name_.size() > 24 ||
      std::isalpha(static_cast<unsigned char>(name_[0])) == 0 ||
      !std::all_of(name_.begin(), name_.end(), allowed)) {
    throw InputError(
        "{} {} is not an identifier; use a letter, then at most 23 letters, digits and "
        "underscores",
        Setting::name, excerpt(name_));
  }
}

void WeightTables::add(const Record& record) {
  Table table = record.has("terms") ? surface_table(record) : line_table(record);
  const auto known = std::find_if(tables_.begin(), tables_.end(), [&](const Table& old) {
    return old.description == table.description;
  });
  if (known == tables_.end()) {
    if (table.suffix.empty() || table.suffix.find_first_of(".+-") != std::string::npos)
      table.suffix = fmt::format("_rule{}", tables_.size() + 1);
    if (weight_count(table) == 0) return;
    if (routine_) {
      table.routine = std::make_shared<WeightRoutine>(
          static_cast<int>(record.real("order")),
          Singularity{record.real("power"), static_cast<int>(record.real("offset"))});
      table.columns.insert(table.columns.end(), table.routine->tables().begin(),
                           table.routine->tables().end());
    }
    tables_.push_back(std::move(table));
    return;
  }
  ++known->records;
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    const Column& column = table.columns[c];
    if (column.per_record > 0) {
      known->columns[c].values.insert(known->columns[c].values.end(), column.values.begin(),
                                      column.values.end());
    }
  }
}

void WeightTables::require_weights() const {
  if (tables_.empty())
    throw InputError("there are no weights: the plain punctured rule already has this order");
}

void WeightTables::write_matrix_market(Output& output) const {
  require_weights();
  if (tables_.size() > 1) {
    throw InputError(
        "{} mtx holds one rule, and the records have {}; use {} and {}, or another format",
        Setting::format, tables_.size(), Setting::power, Setting::offset);
  }
  const Table& table = tables_.front();
  const bool line = table.columns.size() == 2;
  std::vector<double> values;
  for (const Column& column : table.columns) {
    if (column.name == "weights" || (!line && column.per_record == 0))
      values.insert(values.end(), column.values.begin(), column.values.end());
  }
  const auto rows = static_cast<Index>(weight_count(table));
  const char* const layout =
      line ? "rows: j = -K, ..., K" : "columns: m, binomial, mu, nu, and tau for each record";
  output.write(matrix_market_header({rows, std::ssize(values) / rows}, false,
                                    {"zetaquad stencil-weights: " + table.description, layout}));
  for (const double value : values) output.write(fmt::format("{}\n", value));
}

void WeightTables::write_c(Output& output) const {
  require_weights();
  output.write(
      fmt::format("/* Made by zetaquad's stencil-weights; see stencil-weights(1). */\n"
                  "#ifndef ZETAQUAD_{0}_H\n"
                  "#define ZETAQUAD_{0}_H\n",
                  name_));
  if (routine_) output.write("\n#include <math.h>\n");
  for (const Table& table : tables_) {
    const std::string name = prefix(table);
    output.write(
        fmt::format("\n/* {1} */\n"
                    "enum {{ {0}_count = {2}, {0}_records = {3} }};\n",
                    name, table.description, weight_count(table), table.records));
    for (const Column& column : table.columns) {
      const bool nested = column.per_record > 0;
      const std::string shape = nested ? fmt::format("[{}][{}]", table.records, column.per_record)
                                       : fmt::format("[{}]", column.values.size());
      output.write(fmt::format("/* {} */\nstatic const {} {}_{}{} = {{\n", column.meaning,
                               column.whole ? "int" : "double", name, column.name, shape));
      for_each_line(column, [&](const Line& line) {
        output.write(fmt::format("  {}{}{},\n", nested && line.first == 0 ? "{" : "", line.values,
                                 nested && line.ends_record ? "}" : ""));
      });
      output.write("};\n");
    }
    if (table.routine) output.write(table.routine->c(name));
  }
  output.write("\n#endif\n");
}

// Data statements have no limit on their number, as continuation lines do.
void WeightTables::write_fortran(Output& output) const {
  require_weights();
  output.write(
      fmt::format("! Made by zetaquad's stencil-weights; see stencil-weights(1).\n"
                  "module {}\n"
                  "  implicit none\n",
                  name_));
  for (const Table& table : tables_) {
    const std::string name = prefix(table);
    output.write(
        fmt::format("\n  ! {1}\n"
                    "  integer, parameter :: {0}_count = {2}\n"
                    "  integer, parameter :: {0}_records = {3}\n",
                    name, table.description, weight_count(table), table.records));
    for (const Column& column : table.columns) {
      const bool nested = column.per_record > 0;
      const std::string shape = nested ? fmt::format("{}, {}", column.per_record, table.records)
                                       : std::to_string(column.values.size());
      output.write(fmt::format("  ! {}\n  {}, protected :: {}_{}({})\n", column.meaning,
                               column.whole ? "integer" : "double precision", name, column.name,
                               shape));
      for_each_line(column, [&](Line line) {
        std::replace(line.values.begin(), line.values.end(), 'e', 'd');
        output.write(fmt::format("  data {}_{}({}:{}{}) /{}/\n", name, column.name, line.first + 1,
                                 line.last, nested ? fmt::format(",{}", line.record + 1) : "",
                                 line.values));
      });
    }
  }
  if (routine_) output.write("\ncontains\n");
  for (std::size_t k = 0; routine_ && k < tables_.size(); ++k)
    output.write(tables_[k].routine->fortran(prefix(tables_[k])));
  output.write(fmt::format("end module {}\n", name_));
}

}  // namespace zq
