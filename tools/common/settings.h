#pragma once

#include <map>
#include <optional>
#include <string>

#include "geometry/bodies/grid.h"

namespace zq {

/// How the tools spell a Setting with this name.
std::string flag_of(std::string setting);

/// The values of flags, as text. A switch has no values. Errors name the flag.
class Settings {
 public:
  /// `flag` has its dashes.
  void set(const std::string& flag, std::vector<std::string> values) {
    values_[flag] = std::move(values);
  }
  void remove(const std::string& flag) { values_.erase(flag); }
  [[nodiscard]] const std::map<std::string, std::vector<std::string>>& all() const {
    return values_;
  }

  [[nodiscard]] bool has(const std::string& flag) const { return values_.contains(flag); }
  /// Refuses a missing flag.
  [[nodiscard]] std::string text(const std::string& flag) const;
  [[nodiscard]] std::string text_or(const std::string& flag, const std::string& otherwise) const {
    return has(flag) ? text(flag) : otherwise;
  }
  /// Those of the flags that are given, each after a blank and with its value, on one line.
  [[nodiscard]] std::string words(const std::vector<std::string>& flags) const;
  /// All values, split at commas; none if the flag is missing.
  [[nodiscard]] std::vector<std::string> list(const std::string& flag) const;

  [[nodiscard]] std::optional<double> real(const std::string& flag) const;
  [[nodiscard]] std::optional<Complex> complex(const std::string& flag) const;
  [[nodiscard]] std::optional<int> integer(const std::string& flag, int least, int most) const;
  [[nodiscard]] std::optional<Size> size(const std::string& flag) const;
  /// Exactly `count` numbers, or without one any.
  [[nodiscard]] std::vector<double> reals(const std::string& flag,
                                          std::optional<std::size_t> count = {}) const;
  /// A list, in which FIRST:LAST:COUNT stands for so many numbers with equal steps.
  [[nodiscard]] std::vector<double> steps(const std::string& flag) const;

  /// The value's place among `names`, as an enumeration.
  template <class Enum>
  [[nodiscard]] Enum choice(const std::string& flag, const std::vector<std::string>& names,
                            const std::optional<Enum>& otherwise = std::nullopt) const {
    return has(flag) || !otherwise ? static_cast<Enum>(place_among(flag, names)) : *otherwise;
  }

  /// The place among `names` of --format, or else of the ending of --output, or else 0.
  [[nodiscard]] int format(const std::vector<std::string>& names) const;

  /// Refuses more than one of the flags, and with `required` also none.
  void allow_one_of(const std::vector<std::string>& flags, bool required = false) const;
  /// Warns of any of the flags, which do nothing `when` something else is given.
  void ignore(const std::vector<std::string>& flags, const std::string& when) const;
  /// Forbids all but these and those of every tool.
  void allow_only(const std::vector<std::string>& flags, const std::string& when) const;
  /// Refuses any of the flags, which have no meaning `when` something else is given.
  void forbid(const std::vector<std::string>& flags, const std::string& when) const;

 private:
  [[nodiscard]] int place_among(const std::string& flag,
                                const std::vector<std::string>& names) const;

  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace zq
