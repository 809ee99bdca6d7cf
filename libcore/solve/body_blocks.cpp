#include "solve/body_blocks.h"

namespace zq {
namespace {

std::vector<Index> vectors_of(const Space& space, const Boundary& boundary, std::size_t body) {
  std::vector<Index> firsts;
  Index next = 0;
  for (const Space::Block& block : space.unknown_blocks()) {
    if (!contains(block.bodies, body)) continue;
    const Index end = next + NodeSpace(boundary, block.components).rows_of(body).size();
    for (; next < end; next += block.components) {
      if (block.components > 1) firsts.push_back(next);
    }
  }
  return firsts;
}

}  // namespace

std::optional<BodyBlocks> BodyBlocks::plan(
    const Boundary& boundary, const Space& space, const Regions& regions,
    const std::function<bool(std::span<const Index>)>& affordable) {
  BodyBlocks blocks;
  blocks.dimension_ = boundary.dimension();
  std::vector<Index> sizes;
  for (const BodyList& group : regions.each_with(1)) {
    const std::size_t body = group[0];
    Member member{body, space.rows_of(body)};
    const auto like = std::ranges::find_if(blocks.classes_, [&](const Class& each) {
      if (!regions.alike(each.members[0].body, body)) return false;
      const std::optional<Rotation> rotation =
          rotation_between(boundary.bodies()[each.members[0].body], boundary.bodies()[body]);
      member.rotation = rotation.value_or(kNoRotation);
      return rotation.has_value();
    });
    if (like != blocks.classes_.end()) {
      like->members.push_back(std::move(member));
      continue;
    }
    sizes.push_back(std::ssize(member.rows));
    if (!affordable(sizes)) return std::nullopt;
    blocks.classes_.push_back({{std::move(member)}, vectors_of(space, boundary, body)});
  }
  return blocks;
}

void BodyBlocks::factorise(const std::function<Columns(std::size_t)>& own_matrix) {
  for (Class& each : classes_) each.factors.emplace(own_matrix(each.members[0].body));
  std::erase_if(classes_, [](const Class& each) { return each.factors->singular(); });
}

// Each member has some consecutive columns.
void BodyBlocks::turn(const Class& own, Columns& all, bool back) const {
  const Index columns = all.count / std::ssize(own.members);
  for (const Index first : own.vectors) {
    for (Index c = 0; c < all.count; ++c) {
      const Rotation& q = own.members[c / columns].rotation;
      std::array<Complex, 3> turned{};
      for (Index i = 0; i < dimension_; ++i) {
        for (Index j = 0; j < dimension_; ++j)
          turned[i] += (back ? q[j][i] : q[i][j]) * all.row(first + j)[c];
      }
      for (Index i = 0; i < dimension_; ++i) all.row(first + i)[c] = turned[i];
    }
  }
}

Columns BodyBlocks::solve(Columns x) const {
  for (const Class& own : classes_) {
    const Index size = std::ssize(own.members[0].rows);
    const Index members = std::ssize(own.members);
    Columns all = Columns::zeros(size, members * x.count);
    for (Index k = 0; k < size * members; ++k)
      std::copy_n(x.row(own.members[k % members].rows[k / members]), x.count,
                  &all.values[k * x.count]);
    turn(own, all, true);
    all = own.factors.value().solve(std::move(all));
    turn(own, all, false);
    for (Index k = 0; k < size * members; ++k)
      std::copy_n(&all.values[k * x.count], x.count,
                  x.row(own.members[k % members].rows[k / members]));
  }
  return x;
}

}  // namespace zq
