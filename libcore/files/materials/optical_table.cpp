#include "files/materials/optical_table.h"

#include <algorithm>

#include "files/materials/optical_blocks.h"
#include "files/materials/optical_yaml.h"
#include "formats/arrays/named_json.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

using Role = OpticalColumn::Role;
using CurveRows = std::vector<std::array<double, 2>>;

/// Under the header `wl`, refractiveindex.info has micrometres. From this number on, they are
/// more likely someone's nanometres.
constexpr double kLeastNanometres = 100;

CurveRows curve_in(const Array& rows, Index axis, Index column, std::optional<SpectralUnit> unit) {
  CurveRows curve;
  for (Index row = 0; row < rows.rows; ++row) {
    const double place = rows.at(row, axis).real();
    const double wavelength = unit && unit->inverse ? unit->metres / place : place;
    if (!(wavelength > 0 && std::isfinite(wavelength)))
      throw InputError("the wavelength in row {} is not positive", row + 1);
    curve.push_back({wavelength, rows.at(row, column).real()});
  }
  return curve;
}

/// The permittivity is converted row by row, so that both forms of a table give the same.
void take_roots(CurveRows& real, CurveRows& imaginary) {
  const auto place = [](const std::array<double, 2>& row) { return row[0]; };
  if (!std::ranges::equal(real, imaginary, {}, place, place))
    throw InputError("a permittivity needs eps1 and eps2, in the same rows");
  for (std::size_t row = 0; row < real.size(); ++row) {
    // Adding 0 takes the sign off a zero.
    const Complex index = std::sqrt(Complex(real[row][1], imaginary[row][1] + 0.0));
    real[row][1] = index.real();
    imaginary[row][1] = index.imag();
  }
}

bool same_roles(const OpticalColumns& a, const OpticalColumns& b) {
  return std::ranges::equal(a, b, {}, &OpticalColumn::role, &OpticalColumn::role);
}

bool has_unit(const OpticalColumns& columns) {
  return std::ranges::any_of(columns,
                             [](const OpticalColumn& own) { return own.unit.has_value(); });
}

/// A wavelength and n, and perhaps k.
OpticalColumns usual_columns(const OpticalBlock& block) {
  const Array& rows = block.rows;
  if (rows.columns != 2 && rows.columns != 3) {
    throw InputError("the rows have {} columns, and not a wavelength, n and k; name them with {}",
                     rows.columns, Setting::columns);
  }
  for (Index row = 1; rows.columns == 2 && row + 1 < rows.rows; ++row) {
    if (rows.at(row, 0) == rows.at(0, 0) && rows.at(row, 0) != rows.at(row - 1, 0))
      throw InputError("row {} starts anew; if k follows n, put the header wl,k above it", row + 1);
  }
  if (!block.hint.empty()) {
    warn("{}: the columns are read as a wavelength, n and k, in spite of {}; name them with {}",
         block.place, excerpt(block.hint), Setting::columns);
  }
  OpticalColumns columns{{Role::axis, block.unit}, {Role::n}, {Role::k}};
  columns.resize(rows.columns);
  return columns;
}

/// Beside a wavelength, n and k, other columns cannot change the reading.
void skip_spare_columns(OpticalBlock& block) {
  const auto has = [&](Role role) {
    return std::ranges::count(block.columns, role, &OpticalColumn::role) == 1;
  };
  if (!has(Role::axis) || !has(Role::n) || !has(Role::k) ||
      std::ssize(block.columns) != block.rows.columns)
    return;
  for (OpticalColumn& column : block.columns) {
    if (column.role != Role::unknown) continue;
    warn("{}: the column {} is not read", block.place, excerpt(column.name));
    column.role = Role::skipped;
  }
}

void add_block(OpticalBlock& block, const OpticalColumns& given, OpticalTable& table) {
  skip_spare_columns(block);
  const bool known = understood(block.columns) && std::ssize(block.columns) == block.rows.columns;
  const bool fits = std::ssize(given) == block.rows.columns;
  if (fits && (!known || (!has_unit(block.columns) && same_roles(block.columns, given)))) {
    table.took_given_columns = true;
    return table.add(block.rows, given);
  }
  if (!known && !given.empty()) {
    throw InputError("the rows have {} columns, and {} names {}", block.rows.columns,
                     Setting::columns, given.size());
  }
  if (!known && !block.columns.empty()) {
    const auto other = std::ranges::find(block.columns, Role::unknown, &OpticalColumn::role);
    throw InputError(
        "the header {} is not understood: {}. Name the {} columns with {}, as in nm,n,k or "
        "eV,eps1,eps2, with - for one to skip",
        excerpt(block.header),
        other == block.columns.end()
            ? "it does not fit the rows"
            : excerpt(other->name) +
                  " is none of a wavelength, an energy with its unit, n, k, eps1 and eps2",
        block.rows.columns, Setting::columns);
  }
  table.add(block.rows, known ? block.columns : usual_columns(block));
  if (std::ranges::count(block.columns, "wl", &OpticalColumn::name) > 0 && table.index.n &&
      table.index.n->least < kLeastNanometres)
    table.usual_unit = spectral_unit("um");
}

void adopt_unit(OpticalTable& table, const SpectralUnit& unit) {
  if (table.unit ? table.unit->name != unit.name : table.index.n || table.index.k)
    throw InputError("the wavelengths must all have one unit, and here that is {}", unit.name);
  table.unit = unit;
}

std::vector<OpticalBlock> blocks_of(Input& input, FileLayout layout) {
  if (layout == FileLayout::table) return read_optical_blocks(input);
  if (layout != FileLayout::json_table && layout != FileLayout::json_object)
    return {{.place = input.name(), .rows = read_array(input)}};
  const JsonTable table = read_named_json(input);
  std::string text = join(table.names, "\t");
  for (const Cells& row : table.rows) text += "\n" + join(row, "\t");
  Input as_text(input.name(), text);
  return read_optical_blocks(as_text);
}

}  // namespace

void OpticalTable::add(OpticalCurve curve, Role role) {
  std::optional<OpticalCurve>& own = role == Role::k ? index.k : index.n;
  if (own) throw InputError("{} is given twice; keep one of them", role == Role::k ? 'k' : 'n');
  own = std::move(curve);
}

void OpticalTable::add(const Array& rows, const OpticalColumns& columns) {
  if (!rows.ragged.empty()) throw InputError("{}", rows.ragged);
  if (rows.complex) throw InputError("the rows have complex numbers; give n and k as two columns");
  Index axis = std::ranges::find(columns, Role::axis, &OpticalColumn::role) - columns.begin();
  std::array<CurveRows, 2> permittivity;
  for (Index column = 0; column < rows.columns; ++column) {
    const Role role = columns[column].role;
    if (role == Role::axis) axis = column;
    if (role == Role::axis || role == Role::skipped) continue;
    if (columns[axis].unit) adopt_unit(*this, *columns[axis].unit);
    CurveRows curve = curve_in(rows, axis, column, unit);
    for (std::array<double, 2>& row : curve) row[1] += role == Role::n_less_one ? 1 : 0;
    if (role != Role::eps1 && role != Role::eps2) {
      add(OpticalCurve::through(std::move(curve)), role);
    } else if (!std::exchange(permittivity[role == Role::eps1 ? 0 : 1], curve).empty()) {
      throw InputError("a part of the permittivity is given twice; keep one of them");
    }
  }
  // Some tables have both forms.
  if ((permittivity[0].empty() && permittivity[1].empty()) || (index.n && index.k)) return;
  take_roots(permittivity[0], permittivity[1]);
  add(OpticalCurve::through(permittivity[0]), Role::n);
  add(OpticalCurve::through(permittivity[1]), Role::k);
}

OpticalTable read_optical_table(Input& input, const OpticalColumns& given) {
  OpticalTable table;
  const FileLayout layout = layout_of(input, Content::material);
  if (layout == FileLayout::yaml) {
    table = read_optical_yaml(input);
  } else {
    for (OpticalBlock& block : blocks_of(input, layout))
      located([&] { return block.place; }, [&] { add_block(block, given, table); });
  }
  if (!table.index.n)
    throw InputError("{} has no n{}", input.name(), table.index.k ? ", but only k" : "");
  if (const auto [least, most] = table.index.range(); least > most)
    throw InputError("{} has n and k in ranges that do not meet", input.name());
  return table;
}

}  // namespace zq
