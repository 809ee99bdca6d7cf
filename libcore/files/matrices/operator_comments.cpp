#include "files/matrices/operator_comments.h"

#include <fmt/format.h>

#include "formats/streams/bytes.h"
#include "formats/text/numbers.h"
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
  if (kernel.signature.pde == Pde::none) {
    comments.push_back(
        fmt::format("power: {}, offset {}", kernel.chosen.power, kernel.chosen.offset));
  }
  std::vector<std::string> sizes;
  for (const Body& body : geometry.bodies()) sizes.push_back(body.grid().period_size().text());
  comments.push_back("size: " + join(sizes, "+"));
  if (geometry.periods() > 1) comments.push_back(fmt::format("periods: {}", geometry.periods()));
  comments.push_back(fmt::format("geometry: {:08x}", fingerprint(geometry)));
  return comments;
}

}  // namespace zq
