#pragma once

#include <memory>

#include "formats/json/record.h"
#include "formats/streams/output.h"

namespace zq {

class WeightRoutine;

/// Gathers stencil-weights records into one table for each rule, and prints them for other codes.
class WeightTables {
 public:
  /// `name` starts every identifier, and must be one itself.
  /// With `routine`, C and Fortran also get a function for each rule, as
  /// files/weights/weight_routine.h describes.
  WeightTables(std::string name, bool routine);

  void add(const Record& record);

  void write_matrix_market(Output& output) const;
  void write_c(Output& output) const;
  void write_fortran(Output& output) const;
  void write_python(Output& output) const;
  void write_julia(Output& output) const;

  /// A list with one value for each weight, or with `per_record` values for each record.
  struct Column {
    std::string name;
    std::string meaning;
    bool whole = false;
    std::vector<double> values;
    std::size_t per_record = 0;
  };

  struct Table {
    /// The rule's settings, as words for a comment and as the end of an identifier.
    std::string description;
    std::string suffix;
    std::size_t records = 0;
    std::vector<Column> columns;
    std::shared_ptr<const WeightRoutine> routine{};

    /// Of its weights.
    [[nodiscard]] std::size_t count() const { return columns.front().values.size(); }
  };

 private:
  [[nodiscard]] std::string prefix(const Table& table) const {
    return tables_.size() == 1 ? name_ : name_ + table.suffix;
  }
  void require_weights() const;

  std::string name_;
  bool routine_;
  std::vector<Table> tables_;
};

}  // namespace zq
