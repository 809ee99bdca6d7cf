#pragma once

#include "correction/refined/integrand.h"
#include "correction/refined/tile.h"
#include "correction/rows.h"

namespace zq {

/// Receives the corrections of one target after another, and either applies them or makes rows.
class Sink {
 public:
  /// A kernel's blocks at a tile of some body, as a LevelRoutine writes them. It may change them.
  virtual void add(std::size_t kernel, std::size_t body, const Tile& tile, double* blocks) = 0;
  /// A kernel's blocks at the nodes of bodies that get no tiles for this target.
  virtual void add(std::size_t kernel, const BlockRows& row) = 0;
  virtual void end_target() = 0;

 protected:
  ~Sink() = default;
};

}  // namespace zq
