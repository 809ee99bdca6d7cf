#pragma once

#include <map>
#include <string>

#include "formats/streams/output.h"
#include "geometry/patches/patches.h"

namespace zq {

/// The fields "corners", "grading" and "bulges" of a body in a geometry document. Each has a list
/// of numbers for each edge. Depths count from the body's object, which has 1.
class CornerFields {
 public:
  /// A field of any name begins.
  void start(const std::string& key);
  void open(int depth, bool object);
  void add(int depth, double value);

  /// Gives the samples their corners, if there are any. Refuses fields that are malformed, or that
  /// do not give the samples' points.
  void apply(Samples& samples) const;

  static void write(const Patches& corners, Output& output);

 private:
  struct Rows {
    std::vector<std::vector<double>> rows;
    bool malformed = false;
  };

  [[nodiscard]] const std::vector<double>& row(const std::string& name, std::size_t edge) const;

  std::map<std::string, Rows> fields_;
  Rows* current_ = nullptr;
};

}  // namespace zq
