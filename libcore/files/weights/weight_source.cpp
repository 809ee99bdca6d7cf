// Tables of weights as source code.
#include <algorithm>

#include "files/weights/weight_routine.h"
#include "files/weights/weight_tables.h"
#include "support/messages.h"

namespace zq {
namespace {

/// A few of a column's values, within one record.
struct Line {
  std::size_t record;
  std::size_t first;
  std::size_t last;
  bool ends_record;
  std::string values;
};

template <class Write>
void for_each_line(const WeightTables::Column& column, const Write& write) {
  const std::size_t length = column.per_record > 0 ? column.per_record : column.values.size();
  const std::size_t step = column.whole ? (column.name == "rows" ? 7 : 10) : 2;
  for (std::size_t record = 0; record * length < column.values.size(); ++record) {
    for (std::size_t first = 0; first < length; first += step) {
      const std::size_t last = std::min(first + step, length);
      std::vector<std::string> words;
      for (std::size_t k = record * length + first; k < record * length + last; ++k) {
        words.push_back(column.whole ? fmt::format("{:.0f}", column.values[k])
                                     : fmt::format("{:.16e}", column.values[k]));
      }
      write(Line{record, first, last, last == length, join(words)});
    }
  }
}

/// If `nested`, each record stands in brackets of its own.
std::string bracketed_line(const Line& line, bool nested, const char* open, const char* close) {
  return fmt::format("  {}{}{},\n", nested && line.first == 0 ? open : "", line.values,
                     nested && line.ends_record ? close : "");
}

/// Python and Julia share these lines.
void write_counts(const WeightTables::Table& table, const std::string& start, Output& output) {
  output.write(fmt::format("\n# {1}\n{0}_count = {2}\n{0}_records = {3}\n", start,
                           table.description, table.count(), table.records));
}

constexpr const char* kHashedHeading =
    "# Made by zetaquad's stencil-weights; see stencil-weights(1).\n";

}  // namespace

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
                    name, table.description, table.count(), table.records));
    for (const Column& column : table.columns) {
      const bool nested = column.per_record > 0;
      const std::string shape = nested ? fmt::format("[{}][{}]", table.records, column.per_record)
                                       : fmt::format("[{}]", column.values.size());
      output.write(fmt::format("/* {} */\nstatic const {} {}_{}{} = {{\n", column.meaning,
                               column.whole ? "int" : "double", name, column.name, shape));
      for_each_line(
          column, [&](const Line& line) { output.write(bracketed_line(line, nested, "{", "}")); });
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
                    name, table.description, table.count(), table.records));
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

void WeightTables::write_python(Output& output) const {
  require_weights();
  output.write(kHashedHeading);
  for (const Table& table : tables_) {
    write_counts(table, prefix(table), output);
    for (const Column& column : table.columns) {
      const bool nested = column.per_record > 0;
      output.write(fmt::format("# {}\n{}_{} = [\n", column.meaning, prefix(table), column.name));
      for_each_line(
          column, [&](const Line& line) { output.write(bracketed_line(line, nested, "[", "]")); });
      output.write("]\n");
    }
  }
}

// A record is a column of a matrix, as in Fortran.
void WeightTables::write_julia(Output& output) const {
  require_weights();
  output.write(kHashedHeading);
  for (const Table& table : tables_) {
    write_counts(table, "const " + prefix(table), output);
    for (const Column& column : table.columns) {
      const bool nested = column.per_record > 0;
      output.write(fmt::format("# {}\nconst {}_{} = {}{}[\n", column.meaning, prefix(table),
                               column.name, nested ? "reshape(" : "",
                               column.whole ? "Int" : "Float64"));
      for_each_line(column,
                    [&](const Line& line) { output.write(bracketed_line(line, false, "", "")); });
      output.write(nested ? fmt::format("], {}, {})\n", column.per_record, table.records) : "]\n");
    }
  }
}

}  // namespace zq
