#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files/equilibria/boundary_tables.h"
#include "files/studies/given_value.h"
#include "study/study.h"
#include "support/setting.h"

namespace zq {

/// What a user chose about a study, in an experiment or on a command line; the rest is left to the
/// defaults. A new field needs a Setting of its name, and a line in the table in choices.cpp.
struct Choices {
  std::optional<std::string> name;
  std::optional<StudyKind> problem;

  std::optional<std::string> shape;
  std::optional<std::string> formula;
  /// For the named shape, and for all formulas.
  std::optional<ShapeParameters> set;
  std::optional<std::string> file;
  std::optional<std::string> polygon;
  std::optional<std::string> revolve;
  std::optional<std::string> extrude;
  std::optional<Size> grid;
  /// Switches are true or unset.
  std::optional<bool> open;
  std::optional<bool> truncate;
  /// Whether the topology is a sphere's.
  std::optional<bool> topology;
  /// 0 for as many as the shape has.
  std::optional<int> periods;
  std::optional<NescinSurface> surface;

  std::optional<Pde> pde;
  std::optional<std::vector<std::string>> kernel;
  std::optional<Complex> wavenumber;
  std::optional<double> viscosity;
  std::optional<double> power;
  std::optional<int> offset;
  std::optional<std::string> numerator;
  std::optional<double> poisson;
  std::optional<double> shear_modulus;

  std::optional<std::vector<Scheme>> schemes;
  std::optional<std::vector<int>> orders;
  std::optional<std::vector<Size>> sizes;
  std::optional<bool> adaptive;
  std::optional<int> digits;
  std::optional<int> stride;

  std::optional<Side> side;
  std::optional<std::string> formulation;
  std::optional<std::string> sources;
  /// A direction, or in the plane an angle.
  std::optional<std::vector<double>> plane_wave;
  std::optional<std::string> density_formula;
  std::optional<std::string> data_formula;
  std::optional<std::string> exact;

  std::optional<double> tolerance;
  std::optional<double> sum_tolerance;
  std::optional<Summation> summation;
  std::optional<int> max_iterations;

  /// The settings that have a field here.
  static std::vector<Setting> settings();

  /// Checks the value, and sets the setting's field to it.
  void read(Setting setting, const GivenValue& value);
  [[nodiscard]] bool has(Setting setting) const { return text(setting).has_value(); }
  /// The same text for equal values, however they were written.
  [[nodiscard]] std::optional<std::string> text(Setting setting) const;

  /// Refuses both settings together.
  void allow_one_of(Setting first, Setting second) const;
  /// Refuses any of the settings, which have no meaning `when` something else is chosen.
  void forbid(const std::vector<Setting>& unwanted, const std::string& when) const;
};

/// The settings that each name a file with the shape.
inline constexpr std::array kShapeFiles{Setting::file, Setting::polygon, Setting::revolve,
                                        Setting::extrude};

inline bool names_a_shape(const Choices& choices) {
  return choices.shape || choices.formula || std::ranges::any_of(kShapeFiles, [&](Setting file) {
           return choices.text(file).has_value();
         });
}

}  // namespace zq
