#include "files/shapes/corner_fields.h"

#include "formats/text/numbers.h"
#include "geometry/interpolation/interpolation.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

/// Another machine's error function may place a node so many roundings away.
constexpr double kPlacingRoundings = 64;
/// In the series of one edge: far more than any fit takes.
constexpr std::size_t kMostBulgeTerms = 200;

template <class Row>
void write_edge_rows(const char* name, std::size_t edges, const Row& row, Output& output) {
  std::string text = fmt::format(",\n\"{}\": [", name);
  for (std::size_t k = 0; k < edges; ++k) {
    text += k == 0 ? "\n[" : ",\n[";
    for (const double value : row(k)) {
      if (text.back() != '[') text += ',';
      append_number(text, value + 0.0);
    }
    text += ']';
  }
  output.write(text + "]");
}

}  // namespace

void CornerFields::start(const std::string& key) {
  current_ = key == "corners" || key == "grading" || key == "bulges" ? &fields_[key] : nullptr;
}

void CornerFields::open(int depth, bool object) {
  if (current_ == nullptr) return;
  current_->malformed = current_->malformed || object || depth > 3;
  if (depth == 3) current_->rows.emplace_back();
}

void CornerFields::add(int depth, double value) {
  if (current_ == nullptr) return;
  current_->malformed = current_->malformed || depth != 3;
  if (!current_->malformed) current_->rows.back().push_back(value);
}

const std::vector<double>& CornerFields::row(const std::string& name, std::size_t edge) const {
  const auto found = fields_.find(name);
  if (found == fields_.end() || found->second.malformed ||
      found->second.rows.size() != fields_.at("corners").rows.size() ||
      edge >= found->second.rows.size())
    throw InputError("field '{}' must have a list of numbers for each corner", name);
  const std::vector<double>& values = found->second.rows[edge];
  const bool fits = name == "bulges"
                        ? values.size() % 2 == 0 && values.size() <= 2 * kMostBulgeTerms
                        : values.size() == (name == "corners" ? 2 : 3);
  if (!fits) throw InputError("field '{}', entry {}: the count of numbers is wrong", name, edge);
  return values;
}

void CornerFields::apply(Samples& samples) const {
  if (!fields_.contains("corners")) return;
  const std::size_t count = std::max<std::size_t>(fields_.at("corners").rows.size(), 1);
  const auto corner = [&](std::size_t k) {
    return Vec3{row("corners", k % count)[0], row("corners", k % count)[1], 0};
  };
  Outline outline{{}, samples.uncertainty};
  std::vector<SharedAxis> axes;
  Index nodes = 0;
  for (std::size_t k = 0; k < count; ++k) {
    Edge& edge = outline.edges.emplace_back(Edge{corner(k), corner(k + 1)});
    for (std::size_t n = 0; fields_.contains("bulges") && n < row("bulges", k).size(); n += 2)
      edge.bulge.push_back({row("bulges", k)[n], row("bulges", k)[n + 1], 0});
    const std::vector<double>& numbers = row("grading", k);
    located(
        [&] { return fmt::format("field 'grading', entry {}", k); },
        [&] {
          const Grading grading{to_integer(numbers[0], 1, limits::kNodes), numbers[1], numbers[2]};
          grading.check();
          axes.push_back(step_axis(grading));
        });
    nodes += axes.back()->nodes();
  }
  outline.check();
  Patches corners = sides_of(outline);
  for (std::size_t k = 0; k < count; ++k) corners.list[k].axes = {ring_axis(1), axes[k]};
  bool agree =
      samples.grid.dimension == 2 && samples.grid.periodic && nodes == samples.grid.nodes();
  Samples graded = agree ? samples_of(std::move(corners)) : Samples();
  const double slack = kPlacingRoundings * noise_level(graded.points);
  for (Index node = 0; agree && node < nodes; ++node) {
    agree = length(graded.points[node] - samples.points[node]) <= slack &&
            samples.points[node] != samples.points[wrap(node + 1, nodes)];
  }
  if (!agree) {
    throw InputError(
        "the points are not those that the corners and their grading give; keep all their digits, "
        "and change such a curve with discretize");
  }
  graded.points = std::move(samples.points);
  samples = std::move(graded);
}

void CornerFields::write(const Patches& corners, Output& output) {
  const std::vector<Edge> edges = outline_of(corners).edges;
  write_edge_rows(
      "corners", edges.size(),
      [&](std::size_t k) {
        return std::array{edges[k].from[0], edges[k].from[1]};
      },
      output);
  write_edge_rows(
      "grading", edges.size(), [&](std::size_t k) { return corners.list[k].axes[1]->numbers(); },
      output);
  if (std::ranges::all_of(edges, &Edge::straight)) return;
  write_edge_rows(
      "bulges", edges.size(),
      [&](std::size_t k) {
        std::vector<double> numbers;
        for (const Vec3& term : edges[k].bulge) numbers.insert(numbers.end(), {term[0], term[1]});
        return numbers;
      },
      output);
}

}  // namespace zq
