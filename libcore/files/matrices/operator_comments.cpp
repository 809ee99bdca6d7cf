#include "files/matrices/operator_comments.h"

#include <fmt/format.h>

#include "formats/streams/bytes.h"
#include "formats/text/numbers.h"
#include "kernels/numerator.h"
#include "support/messages.h"

namespace zq {
namespace {

std::uint32_t fingerprint(const Boundary& geometry) {
  std::uint32_t sum = 0;
  // Adding 0 makes -0 and +0 alike, as they are in a geometry document.
  for (std::vector<double> axis : geometry.points().axis) {
    for (double& value : axis) value += 0.0;
    sum = checksum(bytes_of(axis), sum);
  }
  return sum;
}

/// With its parameters as items, and without blanks, so that no reader finds a field in it.
std::string one_line(const Formula& formula) {
  std::string text;
  for (const auto& [name, value] : formula.parameters) text += fmt::format("{}={};", name, value);
  text += join(formula.items, ";");
  std::erase_if(text, [](char c) { return c <= ' '; });
  return text;
}

}  // namespace

Comments operator_comments(const Boundary& geometry, const Kernel& kernel, bool full) {
  Comments comments{full ? "matrix: full" : "matrix: correction", "kernel: " + kernel.name};
  if (kernel.difference) {
    comments.push_back("wavenumber: " + complex_text(kernel.difference->given));
    comments.push_back("index: " + complex_text(kernel.difference->index));
  } else if (kernel.complex()) {
    comments.push_back("wavenumber: " + complex_text(kernel.wavenumber));
  }
  if (kernel.signature.pde == Pde::stokes)
    comments.push_back(fmt::format("viscosity: {}", kernel.viscosity));
  if (kernel.signature.pde == Pde::elastic)
    comments.push_back(
        fmt::format("poisson: {}, shear modulus {}", kernel.poisson, kernel.viscosity));
  if (kernel.signature.pde == Pde::none) {
    comments.push_back(
        fmt::format("power: {}, offset {}", kernel.chosen.power, kernel.chosen.offset));
  }
  if (kernel.numerator) comments.push_back("numerator: " + one_line(kernel.numerator->formula()));
  std::vector<std::string> sizes;
  for (const Body& body : geometry.bodies()) sizes.push_back(body.grid().period_size().text());
  comments.push_back("size: " + join(sizes, "+"));
  if (geometry.periods() > 1) comments.push_back(fmt::format("periods: {}", geometry.periods()));
  comments.push_back(fmt::format("geometry: {:08x}", fingerprint(geometry)));
  return comments;
}

}  // namespace zq
