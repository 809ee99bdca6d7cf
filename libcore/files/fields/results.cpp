#include "files/fields/results.h"

#include <numeric>

#include "files/fields/vts.h"
#include "formats/arrays/matrix_market.h"
#include "formats/arrays/npy.h"
#include "formats/text/numbers.h"
#include "formats/text/rows.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/messages.h"

namespace zq {
namespace {

Index columns_each(const Results& results) { return results.interleaved ? 1 : results.components; }

std::string field_name(const Results& results, std::size_t field) {
  return results.fields.size() == 1 ? results.name : fmt::format("{}{}", results.name, field + 1);
}

void append_value(std::string& text, Complex value, bool complex, char separator) {
  append_number(text, value.real());
  if (!complex) return;
  text += separator;
  append_number(text, value.imag());
}

void write_matrix_market(const Array& array, Output& output) {
  output.write(matrix_market_header({array.rows, array.columns, 0, array.complex}, false));
  write_rows(output, array.rows * array.columns, [&](Index k, std::string& text) {
    append_value(text, array.at(k % array.rows, k / array.rows), array.complex, ' ');
    text += '\n';
  });
}

void write_csv(const Results& results, const Array& array, Output& output) {
  const Index width = columns_each(results);
  std::vector<std::string> names;
  for (Index column = 0; column < array.columns; ++column) {
    const std::string name = field_name(results, column / width) +
                             (width == 1 ? "" : fmt::format("_{}", "xyz"[column % width]));
    names.push_back(array.complex ? fmt::format("{0}_re,{0}_im", name) : name);
  }
  std::vector<Index> ends(results.bodies.size());
  std::partial_sum(results.bodies.begin(), results.bodies.end(), ends.begin());
  if (!ends.empty()) names.emplace_back("body");
  output.write(join(names, ",") + "\n");
  write_rows(output, array.rows, [&](Index row, std::string& text) {
    for (Index column = 0; column < array.columns; ++column) {
      append_value(text, array.at(row, column), array.complex, ',');
      if (column + 1 < array.columns) text += ',';
    }
    if (!ends.empty())
      text += fmt::format(
          ",{}", std::ranges::upper_bound(ends, row * width / results.components) - ends.begin());
    text += '\n';
  });
}

// A list of rows, which read_json_array() reads back. One real column is a list of numbers.
void write_json(const Array& array, Output& output) {
  const bool plain = array.columns == 1 && !array.complex;
  output.write("[\n");
  write_rows(output, array.rows, [&](Index row, std::string& text) {
    for (Index column = 0; column < array.columns; ++column) {
      text += column > 0 ? "," : plain ? "" : "[";
      append_json_value(text, array.at(row, column), array.complex);
    }
    text += plain ? "" : "]";
    text += row + 1 < array.rows ? ",\n" : "\n";
  });
  output.write("]\n");
}

/// ParaView's vectors have three components, in the plane too.
PointData point_data(const Results& results, std::size_t field, bool imaginary) {
  const int components = results.components == 1 ? 1 : 3;
  const char* const part = !results.complex ? "" : imaginary ? "_im" : "_re";
  const Field values = results.boundary != nullptr
                           ? all_periods(*results.boundary, results.fields[field])
                           : results.fields[field];
  PointData data{field_name(results, field) + part, components,
                 std::vector<double>(values.size() / results.components * components)};
  for (std::size_t k = 0; k < values.size(); ++k)
    data.values[k / results.components * components + k % results.components] =
        imaginary ? values[k].imag() : values[k].real();
  return data;
}

void write_grid(const Results& results, Output& output) {
  std::vector<PointData> data;
  for (std::size_t field = 0; field < results.fields.size(); ++field) {
    data.push_back(point_data(results, field, false));
    if (results.complex) data.push_back(point_data(results, field, true));
  }
  if (results.boundary != nullptr) return write_vts(*results.boundary, std::move(data), output);
  write_vts(*results.targets, std::move(data), output);
}

}  // namespace

const std::vector<std::string>& result_format_names() {
  static const std::vector<std::string> names{"mtx", "csv", "npy", "vts", "json"};
  return names;
}

void Results::place_on(const Boundary& nodes) {
  boundary = &nodes;
  for (std::size_t body = 0; nodes.bodies().size() > 1 && body < nodes.bodies().size(); ++body)
    bodies.push_back(nodes.nodes_of(body).size() / nodes.periods());
}

Array as_array(const Results& results) {
  const Index width = columns_each(results);
  Array array{std::ssize(results.fields[0]) / width,
              width * std::ssize(results.fields),
              results.complex,
              {}};
  array.values.resize(array.rows * array.columns);
  for (Index f = 0; f < std::ssize(results.fields); ++f) {
    for (Index k = 0; k < array.rows * width; ++k)
      array.at(k / width, f * width + k % width) = results.fields[f][k];
  }
  return array;
}

void write_results(const Results& results, ResultFormat format, Output& output) {
  for (const Field& field : results.fields) {
    const Index bad = first_non_finite(field);
    if (bad >= 0) {
      throw NotReached("the result in row {} overflows double precision; rescale the input",
                       bad / results.components + 1);
    }
  }
  if (format == ResultFormat::vts) return write_grid(results, output);
  const Array array = as_array(results);
  if (format == ResultFormat::mtx) return write_matrix_market(array, output);
  if (format == ResultFormat::json) return write_json(array, output);
  if (format == ResultFormat::csv) return write_csv(results, array, output);
  output.require_binary("npy");
  write_npy(array, output);
}

}  // namespace zq
