#pragma once

#include <map>
#include <optional>
#include <string>

#include "formats/streams/output.h"
#include "geometry/patches/patches.h"

namespace zq {

/// The fields of a body in a geometry document that describe its corners or its faces. Each is a
/// list of lists of numbers. Depths count from the body's object, which has 1.
class CornerFields {
 public:
  /// A field of any name begins.
  void start(const std::string& key);
  void open(int depth, bool object);
  void add(int depth, double value);

  /// Gives the samples their patches, if the document's version has such. Refuses fields that are
  /// malformed, or that do not give the samples' points.
  void apply(double version, Samples& samples) const;

  static void write(const Patches& patches, Output& output);

  /// The first versions with curves that have corners, and with surfaces that have edges.
  static constexpr int kVersionOfCorners = 3;
  static constexpr int kVersionOfEdges = 4;

 private:
  struct Rows {
    std::vector<std::vector<double>> rows;
    bool malformed = false;
  };

  /// Of a field that must have so many rows, of so many numbers each.
  [[nodiscard]] const std::vector<double>& row(const std::string& name, std::size_t rows,
                                               std::size_t place,
                                               std::optional<std::size_t> numbers) const;
  [[nodiscard]] std::vector<Vec3> bulge(std::size_t faces, std::size_t face, int dimension) const;
  [[nodiscard]] Patches curve() const;
  [[nodiscard]] Patch patch(std::size_t face, const SharedAxis& ring) const;
  [[nodiscard]] Patches surface(const Grid& grid) const;

  std::map<std::string, Rows> fields_;
  Rows* current_ = nullptr;
};

}  // namespace zq
