#include "geometry/interpolation/atlas.h"

namespace zq {

std::shared_ptr<const Atlas> atlas_of(const Boundary& boundary) {
  const std::lock_guard lock(boundary.data_->atlas_mutex);
  std::shared_ptr<const Atlas> atlas = boundary.data_->atlas.lock();
  if (!atlas) boundary.data_->atlas = atlas = std::make_shared<const Atlas>(boundary);
  return atlas;
}

}  // namespace zq
