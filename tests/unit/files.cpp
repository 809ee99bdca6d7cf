#include "files/shapes/shape_file.h"
#include "files/studies/experiment.h"
#include "files/studies/jobs.h"
#include "helpers.h"

namespace zq::test {
namespace {

Shape shape_of(const std::string& text) {
  Input input("file", text);
  return read_shapes(input).front();
}

std::vector<Choices> studies_of(const std::string& text, bool quick = false,
                                const Choices& overrides = {}) {
  Input input("file", text);
  return read_experiment(input, "folder", quick, overrides).studies;
}

}  // namespace

TEST_SUITE("files") {
  TEST_CASE("a namelist in every spelling") {
    Input input(ZETAQUAD_TEST_DATA "/input.spellings");
    const CapturedWarnings warnings;
    const Body geometry = read_shapes(input).front().discretize({40, 20});
    REQUIRE(warnings.messages().size() == 1);
    CHECK(mentions(warnings.messages()[0], "free-boundary"));
    const double phi = 2 * kPi * 7 / 40;
    const double theta = 2 * kPi * 3 / 20;
    const double r =
        4 + std::cos(theta) - 0.25 * std::cos(theta - 3 * phi) + 0.125 * std::sin(3 * phi);
    const double z =
        std::sin(theta) + 0.25 * std::sin(theta - 3 * phi) + 0.0625 * std::cos(2 * theta);
    CHECK(length(geometry.points()[7 + 40 * 3] - Vec3{r * std::cos(phi), r * std::sin(phi), z}) <
          1e-14);
  }

  TEST_CASE("boundary files that lose something say so") {
    const CapturedWarnings warnings;
    shape_of("&INDATA MPOL=1 RBC(0,0)=3 RBC(0,1)=1 ZBS(0,1)=1 RBS(0,1)=0.1 /");
    CHECK(mentions(warnings.messages().at(0), "LASYM"));
    CHECK(mentions(warnings.messages().at(1), "MPOL"));
    CHECK(mentions(refusal([] { shape_of("&INDATA RBC(0,0)=3\n"); }), "truncated"));
    CHECK(mentions(refusal([] { shape_of("&INDATA\nRBC(0,0)=1/2 /"); }), "fraction"));
    CHECK(mentions(refusal([] { shape_of("&INDATA\n\nRBC(0:1,0)=1 2 3 /"); }), "line 3"));
    const std::string focus = "#bmn\n2 3 0\n#-\n# n m\n0 0 3 0 0 0\n";
    CHECK(mismatch(shape_of(focus + "0 1 1 0 0 1\n").discretize({16, 8}).enclosed(),
                   6 * kPi * kPi) < 1e-14);
    CHECK(mentions(refusal([&] { shape_of(focus); }), "truncated"));
  }

  TEST_CASE("geometry documents are checked") {
    const std::string square = R"("points": [[1,0],[0,1],[-1,0],[0,-1]])";
    CHECK(mismatch(
              shape_of("{" + square + R"(, "note": {"size": [1]}})").discretize({20, 0}).measure(),
              2 * kPi) < 1e-14);
    CHECK(mentions(refusal([&] { shape_of(R"({"version": 5, )" + square + "}"); }), "version 5"));
    CHECK(mentions(refusal([&] { shape_of(R"({"size": [5], )" + square + "}"); }), "needs 5"));
    CHECK(mentions(refusal([&] { shape_of(R"({"du": [[0,1]], )" + square + "}"); }), "'du'"));
    CHECK(mentions(refusal([&] { shape_of(R"({"points": [[1,0],[0,1,2]]})"); }), "entry 1"));
    CHECK(mentions(refusal([&] { shape_of(R"({"size": [1000000, 1000000])"); }), "limit"));
  }

  TEST_CASE("an experiment's fields mean the same as JSON values and as text") {
    const std::vector<Choices> typed = studies_of(R"({"orders": [3, 5], "sizes": [[8, 4], 100],
        "wavenumber": [2, 1], "set": {"a": 0.1}, "plane-wave": [1, 2], "tolerance": 1e-7,
        "adaptive": true, "open": false})");
    const std::vector<Choices> text = studies_of(R"({"Orders": "3,5", "sizes": ["8x4", "100"],
        "wavenumber": "2+i", "set": ["a=0.1"], "plane_wave": "1,2", "tolerance": "1D-7",
        "adaptive": "true"})");
    for (const Choices& choices : {typed.at(0), text.at(0)}) {
      CHECK(choices.orders == std::vector{3, 5});
      CHECK(choices.sizes == std::vector<Size>{{8, 4}, {100, 0}});
      CHECK(choices.wavenumber == Complex(2, 1));
      CHECK(choices.set == ShapeParameters{{"a", 0.1}});
      CHECK(choices.plane_wave == std::vector<double>{1, 2});
      CHECK(choices.tolerance == 1e-7);
      CHECK(choices.adaptive);
      CHECK(!choices.open);
    }
    CHECK(sweep_checksum(typed) == sweep_checksum(text));
    CHECK(sweep_checksum(studies_of(R"({"orders": [1, 11]})")) !=
          sweep_checksum(studies_of(R"({"orders": [11, 1]})")));
    CHECK(mentions(refusal([] { studies_of(R"({"orders": [3, 3]})"); }), "field 'orders' lists"));
    CHECK(mentions(refusal([] { studies_of(R"({"stride": 1.5})"); }), "field 'stride'"));
  }

  TEST_CASE("inner levels of an experiment override outer ones") {
    const std::string text = R"({"file": "a", "stride": 2, "adaptive": true, "sizes": [],
        "quick": {"stride": 3}, "studies": [{}, {"stride": null, "adaptive": false}]})";
    Choices overrides;
    overrides.sizes = std::vector<Size>{{40, 0}};
    const std::vector<Choices> studies = studies_of(text, true, overrides);
    CHECK(studies.at(0).stride == 3);
    CHECK(studies.at(0).file == "folder/a");
    CHECK(studies.at(0).adaptive);
    CHECK(!studies.at(1).stride);
    CHECK(!studies.at(1).adaptive);
    CHECK(studies.at(1).sizes == overrides.sizes);
    overrides.shape = "torus";
    CHECK(studies_of(text, false, overrides).at(0).stride == 2);
    CHECK(!studies_of(text, false, overrides).at(0).file);
  }
}

}  // namespace zq::test
