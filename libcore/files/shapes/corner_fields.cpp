#include "files/shapes/corner_fields.h"

#include "formats/text/numbers.h"
#include "geometry/interpolation/interpolation.h"
#include "rules/gauss.h"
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

/// The numbers that name a Gauss axis.
constexpr std::size_t kAxisNumbers = 5;

Vec3 vector_at(const std::vector<double>& numbers, std::size_t place, int dimension) {
  const double* const first = &numbers[place * dimension];
  return {first[0], first[1], dimension == 3 ? first[2] : 0};
}

std::vector<double> numbers_of(const std::vector<Vec3>& vectors, int dimension) {
  std::vector<double> numbers;
  for (const Vec3& vector : vectors)
    numbers.insert(numbers.end(), vector.begin(), vector.begin() + dimension);
  return numbers;
}

SharedAxis gauss_axis_of(const double* numbers) {
  const auto power = [&](int k) {
    return static_cast<int>(to_integer(numbers[k], 0, Crowding::kMostPower));
  };
  const Crowding crowding{
      to_integer(numbers[0], 1, limits::kNodes), {power(1), power(2)}, {numbers[3], numbers[4]}};
  crowding.check();
  return gauss_axis(crowding);
}

/// A closed surface's areas add up to 0, and a body of revolution's bands also follow one another.
void check_closed(const Patches& surface) {
  constexpr double kAllowedGap = 1e-9;
  constexpr Index kPoints = 32;
  Vec3 sum{};
  double size = 0;
  for (const Patch& patch : surface.list) {
    const std::vector<UnitNode>& along = unit_gauss_rule(patch.face.straight() ? 1 : kPoints);
    for (Index k = 0; k < 2 * std::ssize(along); ++k) {
      const Vec3 area =
          along[k / 2].weight * patch.face.area({Fraction::of(k % 2 == 0 ? 0.25 : 0.75),
                                                 Fraction::of(along[k / 2].place)});
      sum = sum + area;
      size += length(area);
    }
  }
  const auto parted = [](const Patch& a, const Patch& b) {
    return a.face.edge.to != b.face.edge.from;
  };
  const Face& first = surface.list[0].face;
  const bool orthonormal =
      std::abs(dot(cross(first.frame[0], first.frame[1]), first.frame[2]) - 1) +
          std::abs(length(first.frame[0]) * length(first.frame[1]) * length(first.frame[2]) - 1) <
      kAllowedGap;
  if (!(length(sum) <= kAllowedGap * size) || !orthonormal ||
      (first.kind == Face::Kind::band &&
       std::ranges::adjacent_find(surface.list, parted) != surface.list.end()))
    throw InputError("the faces do not close up; change such a surface with discretize");
}

}  // namespace

void CornerFields::start(const std::string& key) {
  const bool own =
      contains(std::array{"corners", "grading", "bulges", "faces", "openings", "frame"}, key);
  current_ = own ? &fields_[key] : nullptr;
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

const std::vector<double>& CornerFields::row(const std::string& name, std::size_t rows,
                                             std::size_t place,
                                             std::optional<std::size_t> numbers) const {
  const auto found = fields_.find(name);
  if (found == fields_.end() || found->second.malformed || found->second.rows.size() != rows) {
    throw InputError("field '{}' must have a list of numbers for each {}", name,
                     name == "frame"               ? "of the origin and three axes"
                     : fields_.contains("corners") ? "corner"
                                                   : "face");
  }
  const std::vector<double>& values = found->second.rows[place];
  if (numbers && values.size() != *numbers)
    throw InputError("field '{}', entry {}: the count of numbers is wrong", name, place);
  return values;
}

std::vector<Vec3> CornerFields::bulge(std::size_t faces, std::size_t face, int dimension) const {
  std::vector<Vec3> series;
  if (!fields_.contains("bulges")) return series;
  const std::size_t terms =
      std::min(row("bulges", faces, face, {}).size() / dimension, kMostBulgeTerms);
  const std::vector<double>& numbers = row("bulges", faces, face, terms * dimension);
  for (std::size_t n = 0; n < terms; ++n) series.push_back(vector_at(numbers, n, dimension));
  return series;
}

Patches CornerFields::curve() const {
  const std::size_t count = std::max<std::size_t>(fields_.at("corners").rows.size(), 1);
  const auto corner = [&](std::size_t k) {
    return vector_at(row("corners", count, k % count, 2), 0, 2);
  };
  Outline outline;
  std::vector<SharedAxis> axes;
  for (std::size_t k = 0; k < count; ++k) {
    outline.edges.push_back({corner(k), corner(k + 1), bulge(count, k, 2)});
    const std::vector<double>& numbers = row("grading", count, k, 3);
    located(
        [&] { return fmt::format("field 'grading', entry {}", k); },
        [&] {
          const Grading grading{to_integer(numbers[0], 1, limits::kNodes), numbers[1], numbers[2]};
          grading.check();
          axes.push_back(step_axis(grading));
        });
  }
  outline.check();
  Patches sides = sides_of(outline);
  const SharedAxis point = ring_axis(1);
  for (std::size_t k = 0; k < count; ++k) sides.list[k].axes = {point, axes[k]};
  return sides;
}

// A ruled face's two edges bulge alike, unless the second is a tip.
Patch CornerFields::patch(std::size_t face, const SharedAxis& ring) const {
  const std::size_t count = std::max<std::size_t>(fields_.at("faces").rows.size(), 1);
  const int dimension = ring ? 2 : 3;
  const std::vector<double>& corners = row("faces", count, face, ring ? 4 : 12);
  const std::vector<double>& openings = row("openings", count, face, 4);
  if (!std::ranges::all_of(openings, [](double angle) { return angle > 0 && angle <= kPi; }))
    throw InputError("field 'openings', entry {}: the angles must be above 0, and at most pi",
                     face);
  Face own{.kind = ring ? Face::Kind::band : Face::Kind::ruled,
           .edge = {vector_at(corners, 0, dimension), vector_at(corners, 1, dimension),
                    bulge(count, face, dimension)},
           .openings = {{{openings[0], openings[1]}, {openings[2], openings[3]}}}};
  if (ring) {
    own.origin = vector_at(row("frame", 4, 0, 3), 0, 3);
    for (int k = 0; k < 3; ++k) own.frame[k] = vector_at(row("frame", 4, k + 1, 3), 0, 3);
  } else {
    own.opposite = {vector_at(corners, 2, 3), vector_at(corners, 3, 3)};
    if (!own.pointed()) own.opposite.bulge = own.edge.bulge;
  }
  return {std::move(own), {ring}};
}

// The counts are compared before any axis is made, since a wrong one may be huge.
Patches CornerFields::surface(const Grid& grid) const {
  const SharedAxis ring = fields_.contains("frame") ? ring_axis(grid.nu) : nullptr;
  const std::size_t count = std::max<std::size_t>(fields_.at("faces").rows.size(), 1);
  Patches faces;
  std::map<std::vector<double>, SharedAxis> known;
  auto room = static_cast<double>(grid.nodes());
  for (std::size_t k = 0; k < count; ++k) {
    Patch& own = faces.list.emplace_back(patch(k, ring));
    const std::vector<double>& numbers = row("grading", count, k, (ring ? 1 : 2) * kAxisNumbers);
    room -= std::max(numbers[0], 1.0) *
            (ring ? static_cast<double>(grid.nu) : std::max(numbers[kAxisNumbers], 1.0));
    for (int axis = ring ? 1 : 0; axis < 2; ++axis) {
      const double* const first = &numbers[ring ? 0 : axis * kAxisNumbers];
      SharedAxis& shared = known[{first, first + kAxisNumbers}];
      located([&] { return fmt::format("field 'grading', entry {}", k); },
              [&] {
                if (room < 0) throw InputError("there are more nodes than points");
                own.axes[axis] = shared ? shared : shared = gauss_axis_of(first);
              });
    }
  }
  faces.check();
  check_closed(faces);
  return faces;
}

void CornerFields::apply(double version, Samples& samples) const {
  const bool corners = version >= kVersionOfCorners && fields_.contains("corners");
  if (!corners && !(version >= kVersionOfEdges && fields_.contains("faces"))) return;
  const Grid& grid = samples.grid;
  Patches patches = corners ? curve() : surface(grid);
  patches.uncertainty = samples.uncertainty;
  Index nodes = 0;
  for (const Patch& patch : patches.list) nodes += patch.nodes().size();
  bool agree = grid.dimension == patches.dimension() && grid.periodic && !grid.sphere &&
               nodes == grid.nodes();
  Samples graded = agree ? samples_of(std::move(patches)) : Samples();
  const double slack = kPlacingRoundings * noise_level(graded.points);
  for (Index node = 0; agree && node < nodes; ++node) {
    agree = length(graded.points[node] - samples.points[node]) <= slack &&
            samples.points[node] != samples.points[wrap(node + 1, nodes)];
  }
  if (!agree) {
    throw InputError(
        "the points are not those that the {} and their grading give; keep all their digits, "
        "and change such a {} with discretize",
        corners ? "corners" : "faces", corners ? "curve" : "surface");
  }
  graded.points = std::move(samples.points);
  samples = std::move(graded);
}

void CornerFields::write(const Patches& patches, Output& output) {
  const Face::Kind kind = patches.kind();
  const int dimension = kind == Face::Kind::ruled ? 3 : 2;
  const auto write_faces = [&](const char* name, const auto& row) {
    write_edge_rows(
        name, patches.list.size(), [&](std::size_t k) { return row(patches.list[k]); }, output);
  };
  if (kind == Face::Kind::band) {
    const Face& face = patches.list[0].face;
    write_edge_rows(
        "frame", 4, [&](std::size_t k) { return k == 0 ? face.origin : face.frame[k - 1]; },
        output);
  }
  write_faces(kind == Face::Kind::side ? "corners" : "faces", [&](const Patch& patch) {
    const Face& face = patch.face;
    std::vector corners{face.edge.from, face.edge.to, face.opposite.from, face.opposite.to};
    corners.resize(kind == Face::Kind::side ? 1 : kind == Face::Kind::band ? 2 : 4);
    return numbers_of(corners, dimension);
  });
  if (kind != Face::Kind::side) {
    write_faces("openings", [](const Patch& patch) {
      const auto& [across, along] = patch.face.openings;
      return std::array{across[0], across[1], along[0], along[1]};
    });
  }
  write_faces("grading", [&](const Patch& patch) {
    std::vector<double> numbers =
        kind == Face::Kind::ruled ? patch.axes[0]->numbers() : std::vector<double>();
    std::ranges::copy(patch.axes[1]->numbers(), std::back_inserter(numbers));
    return numbers;
  });
  if (std::ranges::all_of(patches.list, &Face::straight, &Patch::face)) return;
  write_faces("bulges",
              [&](const Patch& patch) { return numbers_of(patch.face.edge.bulge, dimension); });
}

}  // namespace zq
