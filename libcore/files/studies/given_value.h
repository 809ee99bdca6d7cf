#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "geometry/shapes/catalogue.h"

namespace zq {

/// A value that a user gave, to be read as the type that its setting has. This class reads text; a
/// document that has types of its own overrides the readers for those. Errors start with the name.
class GivenValue {
 public:
  GivenValue(std::string name, std::string text) : name_(std::move(name)), text_(std::move(text)) {}
  virtual ~GivenValue() = default;

  [[nodiscard]] std::string name() const { return name_; }
  [[nodiscard]] std::string text() const { return text_; }
  [[nodiscard]] Index integer(Index least, Index most) const;
  [[nodiscard]] Size size() const;

  [[nodiscard]] virtual double real() const;
  [[nodiscard]] virtual Complex complex() const;
  [[nodiscard]] virtual std::string path() const { return text_; }
  /// With its line breaks and tabs as blanks.
  [[nodiscard]] virtual std::string formula() const;
  /// A switch is on by being given.
  [[nodiscard]] virtual bool on() const { return true; }
  /// The pieces between commas.
  [[nodiscard]] virtual std::vector<std::unique_ptr<GivenValue>> items() const;
  /// Items of the form name=value.
  [[nodiscard]] virtual ShapeParameters parameters() const;

 private:
  std::string name_;
  std::string text_;
};

}  // namespace zq
