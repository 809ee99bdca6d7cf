#include "correction/refined/integrand.h"

#include "support/fields.h"

namespace zq {

Field tangential_part(const Body& body, Field field) {
  const Index columns = std::ssize(field) / (3 * body.nodes());
  for (Index k = 0; k < body.nodes() * columns; ++k) {
    const Index node = k / columns;
    drop_normal_part(&field[3 * node * columns + k % columns], columns, body.normals()[node]);
  }
  return field;
}

Field integrand_of(const Body& body, const Kernel& kernel, Field density) {
  if (kernel.signature.tangential) density = tangential_part(body, std::move(density));
  return takes_area(kernel) ? weighted(std::move(density), body.areas()) : std::move(density);
}

}  // namespace zq
