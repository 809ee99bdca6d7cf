#include "files/shapes/geometry_json.h"

#include <deque>
#include <map>

#include "files/shapes/corner_fields.h"
#include "formats/json/json_events.h"
#include "formats/streams/format_marks.h"
#include "formats/text/numbers.h"
#include "formats/text/rows.h"
#include "formats/text/text.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr std::string_view kFormat = "zetaquad-geometry";
constexpr int kVersion = CornerFields::kVersionOfEdges;

/// A list of points, and the number of coordinates in each.
struct PointList {
  Vectors vectors;
  int dimension = 0;
};

class BodyEvents final : public JsonEvents {
 public:
  void open(bool object) override {
    ++depth_;
    if (depth_ == 1 && !object) throw InputError("a geometry is a JSON object with \"points\"");
    if (known() && (object || depth_ > (list_ != nullptr ? 3 : 2))) wrong_type();
    coordinates_ = 0;
    corner_fields_.open(depth_, object);
  }

  void close() override {
    if (list_ != nullptr && depth_ == 3) end_point();
    if (depth_ == 2 && key_ == "size") check_size();
    --depth_;
  }

  void key(const std::string& name) override {
    if (depth_ != 1) return;
    key_ = lower_case(name);
    corner_fields_.start(key_);
    list_ = key_ == "points" ? &points_ : key_ == "du" ? &du_ : key_ == "dv" ? &dv_ : nullptr;
    if (known() && !numbers_.try_emplace(key_).second)
      throw InputError("field '{}' appears twice", key_);
    if (const std::string meant = nearest({"periodic", "periods", "spacing", "topology"}, key_);
        !known() && !meant.empty())
      warn("the geometry's field {} is skipped; did you mean {}?", excerpt(name), meant);
  }

  void number(double value) override {
    corner_fields_.add(depth_, value);
    if (list_ != nullptr) {
      if (depth_ != 3 || coordinates_ == 3) wrong_type();
      point_[coordinates_++] = value;
    } else if (key_ == "version") {
      check_format_version(value, kVersion);
      version_ = value;
    } else if (key_ == "periods" && depth_ == 1) {
      periods_ = located([] { return "field 'periods'"; },
                         [&] { return to_integer(value, 1, limits::kFourierMode); });
    } else if (key_ == "uncertainty") {
      uncertainty_ = std::abs(value);
    } else if (key_ == "size" || key_ == "spacing") {
      if (numbers_[key_].size() == 2) wrong_type();
      numbers_[key_].push_back(value);
      if (key_ == "size")
        located([] { return "field 'size'"; }, [&] { to_integer(value, 1, limits::kNodes); });
    } else if (known()) {
      wrong_type();
    }
  }

  void text(const std::string& value) override {
    if (key_ == "format") return check_format_name(value, kFormat);
    if (key_ == "topology") {
      sphere_ = choose({"torus", "sphere"}, lower_case(value), "topology") == 1;
    } else if (known()) {
      wrong_type();
    }
  }

  void flag(bool value) override {
    if (key_ == "periodic") periodic_ = value;
    if (key_ != "periodic" && known()) wrong_type();
  }

  void null() override {
    if (known() && depth_ > 1) wrong_type();
  }

  [[nodiscard]] bool has_points() const { return !points_.vectors.empty(); }

  [[nodiscard]] Index periods() const { return periods_; }
  [[nodiscard]] bool sphere() const { return sphere_; }
  [[nodiscard]] bool names_topology() const { return numbers_.contains("topology"); }

  [[nodiscard]] double version() const { return version_; }

  /// Earlier versions skip the fields of corners, as they do any that they lack.
  GivenBody take(double version) {
    if (points_.vectors.empty()) throw InputError("field 'points' is missing or empty");
    const Grid grid = make_grid();
    if (grid.dimension == 2 && !dv_.vectors.empty()) throw InputError("a curve has no field 'dv'");
    for (const auto& [name, list] :
         {std::pair("points", &points_), std::pair("du", &du_), std::pair("dv", &dv_)}) {
      if (list->vectors.empty() ||
          (list->vectors.size() == grid.nodes() && list->dimension == grid.dimension))
        continue;
      throw InputError("field '{}' has {} entries of {} numbers, and size {} needs {} of {}", name,
                       list->vectors.size(), list->dimension, grid.size().text(), grid.nodes(),
                       grid.dimension);
    }
    Samples samples{grid,
                    std::move(points_.vectors),
                    {std::move(du_.vectors), std::move(dv_.vectors)},
                    uncertainty_};
    corner_fields_.apply(version, samples);
    return {std::move(samples), periods_};
  }

 private:
  [[nodiscard]] bool known() const {
    return list_ != nullptr || key_ == "size" || key_ == "spacing" || key_ == "periodic" ||
           key_ == "format" || key_ == "version" || key_ == "topology" || key_ == "periods";
  }

  [[noreturn]] void wrong_type() const {
    if (list_ != nullptr) {
      throw InputError("field '{}', entry {}: expected a list of 2 or 3 numbers, like the others",
                       key_, list_->vectors.size());
    }
    const char* const expected = key_ == "periodic"                       ? "true or false"
                                 : key_ == "format" || key_ == "topology" ? "text"
                                 : key_ == "version" || key_ == "periods" ? "a number"
                                                                          : "one or two numbers";
    throw InputError("field '{}' must be {}", key_, expected);
  }

  void end_point() {
    if (list_->vectors.empty()) list_->dimension = coordinates_;
    if (coordinates_ < 2 || coordinates_ != list_->dimension) wrong_type();
    if (list_->vectors.size() == limits::kNodes)
      throw InputError("field '{}' is above the limit of {} nodes", key_, limits::kNodes);
    list_->vectors.push_back({point_[0], point_[1], coordinates_ == 3 ? point_[2] : 0});
  }

  void check_size() {
    const std::vector<double>& size = numbers_["size"];
    // The nodes of several faces form a single row.
    if (size.size() == 2 && size[1] > 2)
      Grid{3, static_cast<Index>(size[0]), static_cast<Index>(size[1])}.check();
  }

  Grid make_grid() {
    Grid grid{points_.dimension, points_.vectors.size(), 1, periodic_, {}, sphere_};
    const std::vector<double>& size = numbers_["size"];
    const std::vector<double>& spacing = numbers_["spacing"];
    const auto axes = static_cast<std::size_t>(grid.axes());
    if (size.size() != axes && (axes == 2 || !size.empty())) {
      throw InputError("field 'size' must be {}",
                       axes == 2 ? "[NU, NV] for points [x, y, z]" : "[N] for points [x, y]");
    }
    if (!size.empty()) grid.nu = static_cast<Index>(size[0]);
    if (axes == 2) grid.nv = static_cast<Index>(size[1]);
    if (!spacing.empty() &&
        (spacing.size() != axes || !(spacing.front() > 0 && spacing.back() > 0))) {
      throw InputError("field 'spacing' must hold {} positive number{}", axes,
                       axes == 2 ? "s" : "");
    }
    std::copy(spacing.begin(), spacing.end(), grid.spacing.begin());
    return grid;
  }

  int depth_ = 0;
  std::string key_;
  std::map<std::string, std::vector<double>> numbers_;
  bool periodic_ = true;
  bool sphere_ = false;
  Index periods_ = 1;
  double version_ = 1;
  double uncertainty_ = 0;
  CornerFields corner_fields_;
  PointList points_;
  PointList du_;
  PointList dv_;
  PointList* list_ = nullptr;
  Vec3 point_{};
  int coordinates_ = 0;
};

/// Hands the objects in "bodies" to receivers of their own, and the rest to the document's.
class DocumentEvents final : public JsonEvents {
 public:
  void open(bool object) override {
    ++depth_;
    if (listing_ && depth_ == 3) bodies_.emplace_back();
    if (!listing_ || depth_ > 2) receiver().open(object);
    if (listing_ && depth_ == 2 && object) refuse();
  }
  void close() override {
    if (!listing_ || depth_ != 2) receiver().close();
    --depth_;
  }
  void key(const std::string& name) override {
    if (depth_ == 1) listing_ = same_word(name, "bodies");
    if (depth_ == 3 && listing_ && same_word(name, "bodies")) refuse();
    receiver().key(name);
  }
  void number(double value) override { receiver().number(value); }
  void text(const std::string& value) override { receiver().text(value); }
  void flag(bool value) override { receiver().flag(value); }
  void null() override { receiver().null(); }

  std::vector<GivenBody> take() {
    std::vector<GivenBody> given;
    if (bodies_.empty()) given.push_back(own_.take(own_.version()));
    if (!bodies_.empty() && own_.has_points())
      throw InputError("a geometry has either 'points' or 'bodies'");
    for (BodyEvents& body : bodies_) {
      given.push_back(located([&] { return fmt::format("body {}", given.size()); },
                              [&] { return body.take(own_.version()); }));
      given.back().periods = std::max(given.back().periods, own_.periods());
      given.back().samples.grid.sphere |= own_.sphere() && !body.names_topology();
    }
    return given;
  }

 private:
  [[noreturn]] static void refuse() {
    throw InputError("field 'bodies' must list objects with \"points\"");
  }
  BodyEvents& receiver() { return listing_ && depth_ > 2 ? bodies_.back() : own_; }

  int depth_ = 0;
  bool listing_ = false;
  BodyEvents own_;
  std::deque<BodyEvents> bodies_;
};

void write_list(const char* name, const Vectors& vectors, int dimension, Output& output) {
  output.write(fmt::format(",\n\"{}\": [", name));
  write_rows(output, vectors.size(), [&](Index node, std::string& text) {
    text += node == 0 ? "\n[" : ",\n[";
    for (int c = 0; c < dimension; ++c) {
      append_number(text, vectors.axis[c][node] + 0.0);
      text += c + 1 < dimension ? ',' : ']';
    }
  });
  output.write("]");
}

void write_body(const Body& body, Output& output) {
  const Samples period = body.grid().periods > 1 ? first_period(body.samples()) : Samples();
  const Samples& samples = body.grid().periods > 1 ? period : body.samples();
  const Grid& grid = samples.grid;
  const auto per_axis = [&](auto u, auto v) {
    return grid.dimension == 2 ? fmt::format("[{}]", u) : fmt::format("[{}, {}]", u, v);
  };
  output.write(fmt::format(R"("size": {}, "periodic": {}, "spacing": {})",
                           per_axis(grid.nu, grid.nv), grid.periodic,
                           per_axis(grid.spacing[0], grid.spacing[1])));
  if (grid.sphere) output.write(R"(, "topology": "sphere")");
  if (body.grid().periods > 1) output.write(fmt::format(R"(, "periods": {})", body.grid().periods));
  if (samples.uncertainty > 0)
    output.write(fmt::format(R"(, "uncertainty": {:.2e})", samples.uncertainty));
  if (body.patches()) CornerFields::write(*body.patches(), output);
  write_list("points", samples.points, grid.dimension, output);
  for (int axis = 0; axis < grid.axes(); ++axis)
    write_list(axis == 0 ? "du" : "dv", samples.tangents[axis], grid.dimension, output);
}

}  // namespace

std::vector<GivenBody> read_geometry_json(Input& input) {
  DocumentEvents events;
  parse_json(input, events);
  return located([&] { return input.name(); }, [&] { return events.take(); });
}

void write_geometry_json(const Boundary& boundary, Output& output) {
  const bool several = boundary.bodies().size() > 1;
  int version = several || boundary.has_sphere() || boundary.periods() > 1 ? 2 : 1;
  if (boundary.has_patches())
    version =
        boundary.dimension() == 2 ? CornerFields::kVersionOfCorners : CornerFields::kVersionOfEdges;
  output.write(fmt::format(R"({{"format": "{}", "version": {}, )", kFormat, version));
  for (const Body& body : boundary.bodies()) {
    if (several) output.write(&body == boundary.bodies().data() ? "\"bodies\": [\n{" : "},\n{");
    write_body(body, output);
  }
  output.write(several ? "}]}\n" : "}\n");
}

}  // namespace zq
