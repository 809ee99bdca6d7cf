#pragma once

#include <optional>
#include <string>
#include <vector>

namespace zq {

/// Which columns of a table with a header are read.
struct ColumnChoice {
  /// Coordinates, and perhaps normals. Those that the header has come first, in this order.
  std::vector<std::string> names;
  /// Whether the other columns follow.
  bool others = true;
  /// Whether columns that number the rows stay.
  bool indices = false;
};

/// What a header means.
struct ColumnPlan {
  struct Column {
    /// The table's columns for its real part, and perhaps for its imaginary part.
    std::size_t real = 0;
    std::optional<std::size_t> imaginary{};
    /// In lower case, and without its unit. Empty without a header.
    std::string name{};
  };

  std::vector<Column> columns;
  /// If set, the first two are a radius and an angle, or the only one is an angle. Its unit is so
  /// many radians.
  std::optional<double> angle_unit{};
  /// A column that must be 0, as z in the plane.
  std::optional<std::size_t> zero{};
};

/// Of a length or an angle, perhaps in brackets.
bool is_unit(std::string_view cell);

/// Whether a header has x and y, or a radius and an angle; and the latter alone.
bool names_coordinates(const std::vector<std::string>& cells);
bool names_polar_coordinates(const std::vector<std::string>& cells);

/// Refuses a header that contradicts the choice, and warns of one that says nothing about it. Of a
/// `comment`, only what is understood counts. Without a header, all `width` columns are read.
ColumnPlan plan_columns(const std::vector<std::string>& header, bool comment, std::size_t width,
                        const ColumnChoice& choice, const std::string& file);

}  // namespace zq
