#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "support/types.h"

namespace zq {

/// A JSON object that keeps its fields in order. Fields are found in any letter case, and errors
/// name them. It keeps the JSON library's header out of other files.
class Record {
 public:
  Record();
  Record(const Record& other);
  Record(Record&& other) noexcept;
  Record& operator=(Record other) noexcept;
  ~Record();

  static Record parse(std::string_view text);
  /// Cells that are plain numbers become numbers; empty ones become null.
  static Record from_cells(const std::vector<std::string>& names,
                           const std::vector<std::string>& cells);

  [[nodiscard]] std::vector<std::string> keys() const;
  /// A null field counts as absent.
  [[nodiscard]] bool has(std::string_view key) const;

  [[nodiscard]] double real(std::string_view key) const;
  /// A number, [re, im], text such as "25+1i", or the two fields KEY_re and KEY_im.
  [[nodiscard]] Complex complex(std::string_view key) const;
  [[nodiscard]] Index integer(std::string_view key, Index least, Index most) const;
  /// True or 1; a missing field is false.
  [[nodiscard]] bool flag(std::string_view key) const;
  [[nodiscard]] std::string text(std::string_view key) const;
  [[nodiscard]] std::vector<double> reals(std::string_view key) const;
  [[nodiscard]] std::vector<std::vector<double>> real_lists(std::string_view key) const;
  [[nodiscard]] Record child(std::string_view key) const;
  [[nodiscard]] std::vector<Record> children(std::string_view key) const;
  [[nodiscard]] bool holds_object(std::string_view key) const;
  /// The field's number, or its list of numbers. Empty if it holds anything else.
  [[nodiscard]] std::vector<double> plain_numbers(std::string_view key) const;
  /// The field as words: one for a single value, one for each item of a list (with 'x' between the
  /// numbers of an inner list), and name=value for each of an object.
  [[nodiscard]] std::vector<std::string> words(std::string_view key) const;

  /// Whole numbers print without a fraction.
  void set(std::string_view key, double value);
  void set_text(std::string_view key, std::string_view value);
  void set_flag(std::string_view key, bool value);
  void set_null(std::string_view key);
  void set_reals(std::string_view key, const std::vector<double>& values);
  void set_integers(std::string_view key, const std::vector<Index>& values);
  /// A list of lists, each of `length` of the values.
  void set_lists(std::string_view key, const std::vector<double>& values, std::size_t length);
  void set_children(std::string_view key, std::vector<Record> children);
  // With `complex` each value is [re, im], and without it the real part.
  void set(std::string_view key, Complex value, bool complex);
  void set(std::string_view key, const Field& values, bool complex);
  void set(std::string_view key, const std::vector<Field>& lists, bool complex);

  void erase(std::string_view key);
  /// Sets every field of `other`.
  void update(const Record& other);

  /// One line, without its line break.
  [[nodiscard]] std::string json() const;
  /// Names and CSV cells. Items of lists and objects get columns of their own, such as
  /// partials_1_0.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> csv_cells() const;

 private:
  explicit Record(nlohmann::ordered_json object);
  [[nodiscard]] const nlohmann::ordered_json& field(std::string_view key) const;
  nlohmann::ordered_json& slot(std::string_view key);

  std::unique_ptr<nlohmann::ordered_json> object_;
};

/// A list of one record, without the copy that braces would make.
inline std::vector<Record> only(Record record) {
  std::vector<Record> records;
  records.push_back(std::move(record));
  return records;
}

/// Some texts as a JSON list.
std::string json_list(const std::vector<std::string>& texts);

}  // namespace zq
