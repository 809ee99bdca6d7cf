#include "files/results.h"

#include "files/vts.h"
#include "formats/matrix_market.h"
#include "formats/npy.h"
#include "formats/numbers.h"
#include "formats/rows.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/messages.h"

namespace zq {
namespace {

Index width_of(const Results& results) { return results.interleaved ? 1 : results.components; }

Array as_array(const Results& results) {
  const Index width = width_of(results);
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
  const Index width = width_of(results);
  std::vector<std::string> names;
  for (Index column = 0; column < array.columns; ++column) {
    const std::string name = field_name(results, column / width) +
                             (width == 1 ? "" : fmt::format("_{}", "xyz"[column % width]));
    names.push_back(array.complex ? fmt::format("{0}_re,{0}_im", name) : name);
  }
  output.write(join(names, ",") + "\n");
  write_rows(output, array.rows, [&](Index row, std::string& text) {
    for (Index column = 0; column < array.columns; ++column) {
      append_value(text, array.at(row, column), array.complex, ',');
      text += column + 1 < array.columns ? ',' : '\n';
    }
  });
}

/// ParaView's vectors have three components, in the plane too.
PointData point_data(const Results& results, std::size_t field, bool imaginary) {
  const int components = results.components == 1 ? 1 : 3;
  const char* const part = !results.complex ? "" : imaginary ? "_im" : "_re";
  PointData data{field_name(results, field) + part, components,
                 std::vector<double>(results.points->size() * components)};
  for (std::size_t k = 0; k < results.fields[field].size(); ++k) {
    const Complex value = results.fields[field][k];
    data.values[k / results.components * components + k % results.components] =
        imaginary ? value.imag() : value.real();
  }
  return data;
}

void write_grid(const Results& results, Output& output) {
  std::vector<PointData> data;
  for (std::size_t field = 0; field < results.fields.size(); ++field) {
    data.push_back(point_data(results, field, false));
    if (results.complex) data.push_back(point_data(results, field, true));
  }
  write_vts(results.grid != nullptr ? *results.grid : Grid{3, results.points->size(), 1, false, {}},
            *results.points, std::move(data), output);
}

}  // namespace

const std::vector<std::string>& result_format_names() {
  static const std::vector<std::string> names{"mtx", "csv", "npy", "vts"};
  return names;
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
  if (format == ResultFormat::csv) return write_csv(results, array, output);
  output.require_binary("npy");
  write_npy(array, output);
}

}  // namespace zq
