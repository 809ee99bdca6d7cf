#include "correction/refined/local_rule.h"

#include <map>

#include "geometry/bodies/measures.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

/// The last level's orders, and the tolerances down to which the lower ones serve: 4 and 7 digits.
/// They only trade time, since a lower order takes more levels to the same tolerance.
constexpr int kCurveOrder = 32;
constexpr int kSurfaceOrder = 11;
constexpr std::array<std::pair<int, double>, 2> kLowerOrders{{{7, 3e-5}, {9, 3e-8}}};

int order_for(int dimension, double tolerance) {
  if (dimension == 2) return kCurveOrder;
  for (const auto& [order, least] : kLowerOrders) {
    if (tolerance > least) return order;
  }
  return kSurfaceOrder;
}

/// The numbers in a complex block of 3 x 3.
constexpr Index kLargestBlock = 18;

/// A level's nearest point, if that is within a step. Its term is so large that a sum could not
/// take it back without round-off.
TilePoint hole_of(const Telescope& telescope, const Telescope::Level& level) {
  const TilePoint nearest = telescope.nearest(level);
  const bool close =
      nearest.tile != nullptr && level.spot.distance_to(nearest) < level.longest_step();
  return close ? nearest : TilePoint{};
}

/// Bounds the distance from a target to any point that the rule sums for it.
double farthest_point(const Boundary& boundary, Complex wavenumber) {
  // A window's radius is at most a bandwidth of 60 over a room of 0.8.
  constexpr double kMostSteps = 100;
  const bool damped = std::ranges::any_of(
      boundary.bodies(), [&](const Body& body) { return Damping::matters(body, wavenumber); });
  return 2 * bounding_ball(boundary.points()).radius + kMostSteps * boundary.longest_step() +
         (damped ? 2 * Damping::horizon(wavenumber) : 0);
}

// Opaque levels count on one decay, and a difference has two.
void check_decays(const Boundary& boundary, const Kernel& kernel) {
  if (!kernel.difference) return;
  for (const Body& body : boundary.bodies()) {
    if (Damping::matters(body, kernel.wavenumber) ||
        Damping::matters(body, kernel.difference->subtracted)) {
      throw NotReached(
          "the waves of one medium die within four steps, where {} cannot be refined; use a finer "
          "grid, or correct each medium's kernel on its own",
          kernel.name);
    }
  }
}

}  // namespace

ZetaChoice refined_choice(ZetaChoice choice, int dimension, double tolerance) {
  if (choice.scheme == Scheme::alternating)
    throw InputError("{} alternating cannot be refined; leave it out, or {}", Setting::scheme,
                     Setting::digits);
  if (!choice.order) choice.order = order_for(dimension, tolerance);
  return choice.resolved(dimension);
}

bool too_slender_to_refine(const Body& body, double growth) {
  return body.dimension() == 3 && !body.patches() &&
         growth * largest_slenderness(body) > limits::kRefinedSlenderness;
}

// A sphere's last levels pass through the target's ring, so only its own ring shares them.
std::vector<std::vector<Index>> node_groups(const Boundary& boundary,
                                            const std::vector<Index>& nodes) {
  std::map<Index, std::vector<Index>> by_corner;
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    const std::size_t body = boundary.body_of(nodes[k]);
    const Grid& grid = boundary.bodies()[body].grid();
    const Index own = nodes[k] - boundary.nodes_of(body).first;
    const Index columns =
        grid.sphere ? std::min<Index>(grid.nu, Tile::kPoints) : Tile::span(grid, 0);
    const Index rows = grid.sphere ? 2 * Tile::kPoints / columns : Tile::span(grid, 1);
    by_corner[nodes[k] - own % grid.nu % columns - grid.nu * (own / grid.nu % rows)].push_back(k);
  }
  std::vector<std::vector<Index>> groups;
  groups.reserve(by_corner.size());
  for (auto& entry : by_corner) groups.push_back(std::move(entry.second));
  return groups;
}

LocalRule::LocalRule(std::shared_ptr<const Atlas> atlas, std::vector<Kernel> kernels,
                     const Demand& demand, const std::optional<ZetaChoice>& last_level) {
  auto plan = std::make_shared<Plan>();
  plan->atlas = std::move(atlas);
  plan->kernels = std::move(kernels);
  plan->order = last_level ? last_level->order.value() : 0;
  const Boundary& boundary = plan->atlas->boundary;
  const double reach = farthest_point(boundary, wavenumber_of(plan->kernels));
  for (std::size_t k = 0; k < plan->kernels.size(); ++k) {
    const Kernel& kernel = plan->kernels[k];
    check_decays(boundary, kernel);
    plan->routines.push_back(level_routine(kernel));
    const auto family = std::ranges::find_if(plan->families, [&](const Family& each) {
      return share_radials(each.medium.first(), kernel);
    });
    if (family == plan->families.end()) {
      plan->families.push_back({KernelGroup({kernel}, reach), radial_routine(kernel), {k}});
      continue;
    }
    std::vector<std::size_t>& members = family->members;
    const bool leads = window_power(kernel) > window_power(plan->kernels[members[0]]);
    members.insert(leads ? members.begin() : members.end(), k);
  }
  for (std::size_t body = 0; last_level && body < boundary.bodies().size(); ++body) {
    const Body& own = boundary.bodies()[body];
    if (too_slender_to_refine(own, 1)) {
      throw NotReached(
          "some cells are {:.0f} times longer than wide, and refinement stops at {:.0f}; make them "
          "squarer",
          largest_slenderness(own), limits::kRefinedSlenderness);
    }
    std::optional<LastLevel>& last = plan->last_levels.emplace_back();
    if (!own.patches())
      last.emplace(plan->atlas->charts[body], boundary.nodes_of(body).first, plan->kernels,
                   *last_level);
  }
  if (boundary.has_patches()) plan->graded.emplace(plan->atlas, plan->kernels);
  plan_ = std::move(plan);
  set_demand(demand);
}

void LocalRule::set_demand(const Demand& demand) {
  models_.clear();
  for (const Chart& chart : atlas().charts)
    models_.emplace_back(chart, kernels(), demand.tolerance, demand.densities[models_.size()],
                         plan_->order);
  extra_levels_ = demand.extra_levels;
  if (plan_->graded) scope_ = plan_->graded->scope_for(demand);
}

std::optional<GradedRule::Location> LocalRule::locate_edge(const Vec3& point) const {
  return plan_->graded ? plan_->graded->locate(point, *scope_) : std::nullopt;
}

LocalRule LocalRule::with(const Demand& demand) const {
  LocalRule rule = *this;
  rule.set_demand(demand);
  return rule;
}

void LocalRule::add_pass(const Family& family, const LevelPass& pass,
                         std::span<const TileView> views, std::size_t body, Sink& sink) const {
  alignas(64) std::array<double, kLargestBlock * Tile::kPoints> blocks;
  TileRadials radials;
  const double radius = std::max(pass.outer.radius, pass.inner.radius);
  for (const TileView& seen : views) {
    if (seen.least >= radius * radius) continue;
    family.radials(family.medium, pass, *seen.tile, radials);
    for (const std::size_t k : family.members) {
      plan_->routines[k](kernels()[k], pass, *seen.tile, radials, blocks.data());
      sink.add(k, body, *seen.tile, blocks.data());
    }
  }
}

void LocalRule::add_levels(const Telescope& telescope, std::size_t body, const Vec3& normal,
                           TilePoint hole, Sink& sink) const {
  const Telescope::Level& first = telescope.levels().front();
  for (const Family& family : plan_->families) {
    LevelPass pass{.spot = {}, .normal = normal, .outer = {}, .inner = {}, .hole = hole};
    for (const Telescope::Level& level : telescope.levels()) {
      const auto add = [&](const LevelPass& each) {
        add_pass(family, each, telescope.views(level), body, sink);
      };
      const auto add_whole = [&](double sign, double radius) {
        LevelPass whole = pass;
        whole.outer = {nullptr, radius};
        whole.whole = sign;
        add(whole);
      };
      const bool opens = &level != &first && !level.opaque && (&level - 1)->opaque;
      pass.spot = level.spot;
      pass.hole_is_target = level.node.tile != nullptr;
      if (pass.hole_is_target) {
        pass.hole = level.node;
        // The zeta rule counts on a normal that fits the points.
        if (!level.opaque) pass.normal = level.node.tile->normal_at(level.node.k);
      } else if (opens) {
        pass.hole = hole_of(telescope, level);
      }
      // The first open level takes the place of the punctured sum, within the opaque levels' ball.
      if (&level == &first && level.opaque) add_whole(-1, level.reach.radius);
      if (opens) add_whole(1, (&level - 1)->reach.radius);
      if (level.opaque) continue;
      pass.outer = pass.inner;
      pass.inner = {};
      if (&level != &telescope.last())
        pass.inner = {&telescope.model().window(family.members[0], level.reach.window),
                      level.reach.radius};
      add(pass);
    }
  }
}

BodyList LocalRule::bodies_near(const Ball& targets) const {
  BodyList near;
  std::size_t body = 0;
  for (const Chart& chart : atlas().charts) {
    if (!out_of_reach(chart, models_[body], targets)) near.push_back(body);
    ++body;
  }
  return near;
}

LocalRule::Outcome LocalRule::add_bodies(const GradedTarget& target, const BodyList& bodies,
                                         Index node, TileCache& cache, Sink& sink) const {
  thread_local Telescope telescope;
  thread_local std::vector<BlockRows> rows;
  Outcome outcome{.puncture = node};
  std::optional<std::size_t> left_out;
  if (node >= 0 && plan_->last_levels.empty()) left_out = atlas().boundary.body_of(node);
  if (plan_->graded &&
      plan_->graded->find_rows(target, *scope_, left_out, outcome.puncture, rows)) {
    outcome.refined = true;
    for (std::size_t k = 0; k < rows.size(); ++k) sink.add(k, rows[k]);
    if (const Boundary& boundary = atlas().boundary; outcome.puncture >= 0)
      outcome.depth = std::log2(std::pow(boundary.longest_step(), boundary.dimension() - 1) /
                                boundary.weights()[outcome.puncture]);
  }
  const Vec3 point = target.point.rounded();
  for (const std::size_t body : bodies) {
    if (out_of_reach(atlas().charts[body], models_[body], {point})) continue;
    telescope.aim_at_point(atlas().charts[body], models_[body], cache, point, node >= 0);
    if (telescope.ended()) continue;
    while (!telescope.ended() && telescope.can_deepen()) telescope.deepen();
    outcome.refined = true;
    outcome.depth += static_cast<double>(telescope.levels().size());
    if (!telescope.ended()) outcome.error = 1;
    const TilePoint hole =
        outcome.puncture >= 0 ? TilePoint{} : hole_of(telescope, telescope.levels()[0]);
    if (hole.tile != nullptr) {
      const auto [i, j] = hole.tile->place(hole.k);
      outcome.puncture = atlas().boundary.nodes_of(body).first + i + hole.tile->grid().nu * j;
    }
    add_levels(telescope, body, target.normal, hole, sink);
  }
  return outcome;
}

std::vector<LocalRule::Outcome> LocalRule::correct_nodes(std::span<const Index> nodes,
                                                         TileCache& cache, Sink& sink) const {
  const Boundary& boundary = atlas().boundary;
  const std::size_t body = boundary.body_of(nodes.front());
  thread_local std::vector<NodeEnding> kept;
  if (kept.size() < nodes.size()) kept.resize(nodes.size());
  const std::span<NodeEnding> endings = std::span(kept).first(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k)
    endings[k].node = nodes[k] - boundary.nodes_of(body).first;
  const LastLevel* const own = plan_->last_levels.empty() || !plan_->last_levels[body]
                                   ? nullptr
                                   : &plan_->last_levels[body].value();
  if (own != nullptr) own->settle(endings, models_[body], extra_levels_, cache);

  BodyList others = bodies_near(atlas().charts[body].ball());
  std::erase(others, body);
  std::vector<Outcome> outcomes;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const Vec3 normal = boundary.normals()[nodes[k]];
    const GradedTarget target = plan_->graded ? plan_->graded->target_at(nodes[k])
                                              : GradedTarget{{boundary.points()[nodes[k]]}, normal};
    Outcome& outcome = outcomes.emplace_back(add_bodies(target, others, nodes[k], cache, sink));
    if (own != nullptr) {
      if (endings[k].refined()) add_levels(endings[k].telescope, body, normal, {}, sink);
      own->deliver(endings[k], body, cache, sink);
      outcome.refined = outcome.refined || endings[k].refined();
      outcome.error += endings[k].error;
    }
    sink.end_target();
  }
  return outcomes;
}

LocalRule::Outcome LocalRule::correct_point(const GradedTarget& target, TileCache& cache,
                                            Sink& sink) const {
  const Outcome outcome =
      add_bodies(target, bodies_near({target.point.rounded()}), -1, cache, sink);
  sink.end_target();
  return outcome;
}

}  // namespace zq
