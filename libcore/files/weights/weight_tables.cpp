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

Table lattice_table(const Record& record) {
  const std::vector<double> origin = record.reals("origin");
  const bool log = record.flag("log");
  const std::string power = log ? "log" : fmt::format("p{}", record.real("power"));
  const bool shifted = record.has("shift");
  Table table{fmt::format("lattice of dimension {}, order {}, {}, offset {}{}", origin.size(),
                          record.real("order"), log ? "logarithm" : "power " + power.substr(1),
                          record.real("offset"), shifted ? ", shifted" : ""),
              fmt::format("_d{}_o{}_{}_q{}{}", origin.size(), record.real("order"), power,
                          record.real("offset"), shifted ? "_x" : ""),
              1,
              {}};
  for (std::size_t c = 1; c <= origin.size(); ++c)
    table.columns.push_back({fmt::format("j{}", c),
                             fmt::format("the steps from the origin along vector {}", c),
                             true,
                             {}});
  for (const std::vector<double>& point : record.real_lists("points")) {
    for (std::size_t c = 0; c < point.size(); ++c) table.columns[c].values.push_back(point[c]);
  }
  std::vector<double> basis;
  for (const std::vector<double>& vector : record.real_lists("basis"))
    basis.insert(basis.end(), vector.begin(), vector.end());
  const auto add = [&](const char* name, const char* meaning, bool whole,
                       const std::vector<double>& values) {
    table.columns.push_back({name, meaning, whole, values, values.size()});
  };
  if (std::ranges::any_of(
          origin, [](double steps) { return std::abs(steps) > std::numeric_limits<int>::max(); }))
    throw InputError(
        "the shift spans more cells than a table's integers hold; move it nearer to 0");
  add("basis", "the vectors of each record, one after the other", false, basis);
  add("shift", "its singular point", false,
      shifted ? record.reals("shift") : std::vector<double>(origin.size()));
  add("origin", "the node nearest to that, which the sum leaves out", true, origin);
  add("weights", "the weights of each record", false, record.reals("weights"));
  return table;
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
  const bool on_a_line = record.has("line") && !record.has("E");
  Table table = record.has("E") ? surface_table(record)
                : on_a_line     ? line_table(record)
                                : lattice_table(record);
  if (routine_ && !record.has("E"))
    throw InputError("a routine is for surfaces, whose records have E, F and G");
  const auto known = std::find_if(tables_.begin(), tables_.end(), [&](const Table& old) {
    return old.description == table.description;
  });
  if (known == tables_.end()) {
    if (table.suffix.empty() || table.suffix.find_first_of(".+-") != std::string::npos)
      table.suffix = fmt::format("_rule{}", tables_.size() + 1);
    if (table.count() == 0) return;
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
  const auto rows = static_cast<Index>(table.count());
  std::string layout = "columns: ";
  for (const Column& column : table.columns)
    layout += column.per_record == 0 ? column.name + ", " : "";
  layout = line ? "rows: j = -K, ..., K"
                : layout + (table.columns[0].name == "m" ? "and tau" : "and the weights") +
                      " for each record";
  output.write(matrix_market_header({rows, std::ssize(values) / rows}, false,
                                    {"zetaquad stencil-weights: " + table.description, layout}));
  for (const double value : values) output.write(fmt::format("{}\n", value));
}

}  // namespace zq
