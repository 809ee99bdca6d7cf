#include "formats/text/columns.h"

#include <algorithm>
#include <array>

#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/types.h"

namespace zq {
namespace {

using Column = ColumnPlan::Column;

/// A column's name in pieces, as "Re(u) [V]" has "u", the real part, and "v".
struct Name {
  enum class Part { whole, real, imaginary };

  std::string word;
  Part part = Part::whole;
  std::string unit;
};

constexpr std::string_view kDegrees = "\u00b0";

Name parse_name(const std::string& cell) {
  using Part = Name::Part;
  std::string text = lower_case(cell);
  if (const std::size_t sign = text.find(kDegrees); sign != std::string::npos)
    text.insert(sign, " ");
  std::vector<std::string_view> words;
  split_words(text, words, " _./()[]{}");
  Name name;
  for (const std::string_view word : words) {
    if (word == "re" || word == "real") {
      name.part = Part::real;
    } else if (word == "im" || word == "imag" || word == "imaginary") {
      name.part = Part::imaginary;
    } else if (!name.word.empty() && is_unit(word)) {
      name.unit = word;
    } else {
      name.word += word;
    }
  }
  if (name.word == "rho" || name.word == "radius") name.word = "r";
  if (name.word == "\u03c6" || name.word == "\u03d5" || name.word == "azimuth") name.word = "phi";
  if (name.word == "\u03b8") name.word = "theta";
  return name;
}

bool has_word(const std::vector<std::string>& cells, const std::string& word) {
  return std::ranges::any_of(
      cells, [&](const std::string& cell) { return parse_name(cell).word == word; });
}

bool is_angle(const std::string& word) {
  constexpr std::array<std::string_view, 10> kAngles{
      "phi", "theta",    "zeta",      "angle",      "lat",
      "lon", "latitude", "longitude", "colatitude", "elevation"};
  return contains(kAngles, word);
}

/// Empty for anything but a unit of angles.
std::optional<double> radians_in(const std::string& unit) {
  if (!is_unit(unit)) return std::nullopt;
  if (unit.starts_with("deg") || unit == kDegrees) return kPi / 180;
  return unit.starts_with("rad") ? std::optional(1.0) : std::nullopt;
}

/// All columns, with the parts of each complex one joined.
std::vector<Column> joined_columns(const std::vector<Name>& names,
                                   const std::vector<std::string>& header) {
  std::vector<Column> columns;
  std::vector<bool> used(names.size());
  for (std::size_t k = 0; k < names.size(); ++k) {
    // A column without a name is a data frame's index.
    if (used[k] || header[k].empty()) continue;
    Column& column = columns.emplace_back(Column{k, {}, names[k].word});
    for (std::size_t other = k + 1;
         names[k].part != Name::Part::whole && !column.imaginary && other < names.size(); ++other) {
      if (used[other] || names[other].word != names[k].word || names[other].part == names[k].part ||
          names[other].part == Name::Part::whole)
        continue;
      used[other] = true;
      column.imaginary = other;
      if (names[k].part == Name::Part::imaginary) std::swap(column.real, *column.imaginary);
    }
  }
  return columns;
}

class PointPlanner {
 public:
  PointPlanner(const std::vector<Name>& names, std::vector<Column> columns,
               const ColumnChoice& choice)
      : names_(names), rest_(std::move(columns)), choice_(choice) {}

  /// Whether the header has Cartesian or cylindrical coordinates.
  bool find_coordinates() {
    const bool cartesian = has("x") && has("y");
    const bool flat = !contains(choice_.names, "z") || !has("z");
    const char* const angle = has("phi") ? "phi" : "theta";
    const bool polar = has("r") && has(angle) && !(has("phi") && has("theta")) &&
                       !(flat && choice_.names.size() == 6);
    if (!cartesian && !polar) return false;
    if (!cartesian) {
      take("r");
      take(angle);
      const std::string& unit = names_[plan_.columns.back().real].unit;
      plan_.angle_unit = radians_in(unit).value_or(1);
    }
    for (const std::string& name : choice_.names) take(name);
    if (take("z")) {
      plan_.zero = plan_.columns.back().real;
      plan_.columns.pop_back();
    }
    return true;
  }

  /// Warns of units other than the metre, and of columns that are neither read nor zetaquad's own.
  ColumnPlan finish(const std::vector<std::string>& header, const std::string& file) {
    for (const Column& column : plan_.columns) {
      const std::string& unit = names_[column.real].unit;
      if (unit.size() > 1 && unit.ends_with('m'))
        warn("{}: the column {} is read as it stands, and not converted", file,
             excerpt(header[column.real]));
    }
    std::vector<std::string> unread;
    for (const Column& column : rest_) {
      constexpr std::array<std::string_view, 12> kKnown{
          "nx", "ny", "nz", "w", "e", "f", "g", "body", "node", "index", "id", "unnamed:0"};
      if (choice_.others) plan_.columns.push_back(column);
      if (!choice_.others && !contains(kKnown, column.name)) unread.push_back(header[column.real]);
    }
    if (!unread.empty()) warn("{}: the columns {} are not read", file, excerpt(join(unread, ",")));
    return plan_;
  }

 private:
  [[nodiscard]] bool has(const std::string& name) const {
    return std::ranges::find(rest_, name, &Column::name) != rest_.end();
  }

  bool take(const std::string& name) {
    const auto found = std::ranges::find(rest_, name, &Column::name);
    if (found == rest_.end()) return false;
    plan_.columns.push_back(*found);
    rest_.erase(found);
    return true;
  }

  const std::vector<Name>& names_;
  std::vector<Column> rest_;
  const ColumnChoice& choice_;
  ColumnPlan plan_;
};

}  // namespace

bool is_unit(std::string_view cell) {
  constexpr std::array<std::string_view, 14> kUnits{
      "m",   "cm",     "mm",      "km",  "um",     "nm",      "\u00b5m",
      "rad", "radian", "radians", "deg", "degree", "degrees", kDegrees};
  std::vector<std::string_view> words;
  split_words(cell, words, " ()[]");
  return words.size() == 1 && contains(kUnits, lower_case(words[0]));
}

bool names_polar_coordinates(const std::vector<std::string>& cells) {
  return has_word(cells, "r") && (has_word(cells, "phi") || has_word(cells, "theta"));
}

bool names_coordinates(const std::vector<std::string>& cells) {
  return names_polar_coordinates(cells) || (has_word(cells, "x") && has_word(cells, "y"));
}

ColumnPlan plan_columns(const std::vector<std::string>& header, bool comment, std::size_t width,
                        const ColumnChoice& choice, const std::string& file) {
  ColumnPlan plan;
  for (std::size_t k = 0; header.empty() && k < width; ++k) plan.columns.push_back({k});
  if (header.empty()) return plan;
  std::vector<Name> names(header.size());
  std::ranges::transform(header, names.begin(), parse_name);
  plan.columns = joined_columns(names, header);
  if (choice.names.empty()) return plan;
  if (plan.columns.size() == 1) {
    const Name& name = names[plan.columns[0].real];
    if (is_angle(name.word) || radians_in(name.word)) {
      plan.columns[0].name = "angle";
      plan.angle_unit = radians_in(name.unit.empty() ? name.word : name.unit).value_or(1);
      return plan;
    }
  }
  PointPlanner planner(names, plan.columns, choice);
  if (planner.find_coordinates()) return planner.finish(header, file);

  bool counts = true;
  bool coordinates = false;
  for (std::size_t k = 0; k < plan.columns.size(); ++k) {
    const std::string& word = plan.columns[k].name;
    const bool misplaced = word.size() == 1 && word[0] >= 'x' && word[0] <= 'z' &&
                           plan.columns.size() > 2 && word[0] != 'x' + static_cast<Index>(k);
    if (is_angle(word) || misplaced) {
      throw InputError(
          "{}: the header {} contradicts the reading as x, y, z; give columns named x,y,z or "
          "R,phi,Z, and in the plane x,y or r,theta",
          file, excerpt(join(header, ",")));
    }
    counts = counts && word == std::to_string(k);
    coordinates = coordinates || word == "r" || word == "z";
  }
  if (!counts && (!comment || coordinates))
    warn("{}: the header {} names no x and y, so its columns are read in their order", file,
         excerpt(join(header, ",")));
  return plan;
}

}  // namespace zq
