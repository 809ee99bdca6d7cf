#include "files/studies/given_value.h"

#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {

Index GivenValue::integer(Index least, Index most) const {
  const double value = real();
  return located([&] { return name_; }, [&] { return to_integer(value, least, most); });
}

Size GivenValue::size() const {
  return located([&] { return name_; }, [&] { return parse_size(text_); });
}

double GivenValue::real() const {
  return located([&] { return name_; }, [&] { return parse_real(text_); });
}

Complex GivenValue::complex() const {
  return located([&] { return name_; }, [&] { return parse_complex(text_); });
}

std::vector<std::unique_ptr<GivenValue>> GivenValue::items() const {
  std::vector<std::unique_ptr<GivenValue>> values;
  for (const std::string& piece : split(text_, ','))
    values.push_back(std::make_unique<GivenValue>(name_, piece));
  return values;
}

ShapeParameters GivenValue::parameters() const {
  ShapeParameters values;
  for (const std::string& piece : split(text_, ',')) {
    const std::vector<std::string> sides = split(piece, '=');
    if (sides.size() != 2) throw InputError("{} takes name=value, not {}", name_, excerpt(piece));
    values.emplace_back(sides[0], GivenValue(name_ + " " + excerpt(sides[0]), sides[1]).real());
  }
  return values;
}

std::string GivenValue::formula() const {
  std::string line = text_;
  std::ranges::replace_if(
      line, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
  return line;
}

}  // namespace zq
