#include <bit>

#include "files/shape_file.h"
#include "formats/array.h"
#include "formats/numbers.h"
#include "formats/quoting.h"
#include "helpers.h"

namespace zq::test {
namespace {

Array array_of(const std::string& text, const ColumnChoice& choice = {}) {
  Input input("file", text);
  return read_array(input, choice);
}

Shape shape_of(const std::string& text) {
  Input input("file", text);
  return read_shape(input);
}

}  // namespace

TEST_SUITE("io") {
  TEST_CASE("numbers in their many spellings") {
    for (const char* text : {"0.001", "+1e-3", "1.0D-3", "1.0d-03", " .001 ", "1.0-003"})
      CHECK(parse_real(text) == 0.001);
    CHECK(parse_integer("010", 0, 99) == 10);
    for (const char* text : {"25+1i", "25+i", "25+1j", "(25+1j)", "2.5e+1+1e0i", "25 + 1i"})
      CHECK(parse_complex(text) == Complex(25, 1));
    CHECK(parse_complex("-1e-2j") == Complex(0, -0.01));
    for (const char* text : {"", "nan", "inf", "1e999", "0x10", "1,5", "1-2", "1 2", "--1", "1e",
                             "1d", "1+", "1 2i"}) {
      CAPTURE(text);
      CHECK_THROWS_AS(parse_complex(text), InputError);
    }
  }

  TEST_CASE("numbers print so that they read back exactly") {
    Random random;
    for (int trial = 0; trial < 20000; ++trial) {
      const double value =
          std::ldexp(random.uniform(-1, 1), static_cast<int>(random.uniform(-1070, 1023)));
      std::string text;
      append_number(text, value);
      REQUIRE(parse_real(text) == value);
    }
  }

  TEST_CASE("tables in their many forms") {
    for (const char* text :
         {"1.5 -2\n3 4\n", "a,b\r\n1.5,-2\r\n\r\n3,4", "\ufeff1,5;-2\n;\n3;4;\n",
          "Run 3\n# note\na\tb\n1,5\t-2\n3\t4\n", "1,5 -2\r3 4\r", "\"1.5\", \"-2\"\n3, 4\n",
          ",a,b\n0,1.5,-2\n1,3,4\n", "title\n[[1.5D0, -2], // note\n[3, 4]]"}) {
      CAPTURE(text);
      const Array array = array_of(text);
      CHECK(array.columns == 2);
      CHECK(array.values == Field{1.5, -2, 3, 4});
    }
    CHECK(array_of("label;Y;x\n\"a;b\";2;1\n", {{"x", "y", "z"}, false}).values == Field{1, 2});
    for (const char* text :
         {"u_re,u_im\n1,2\n3,0\n", "1+2i\n3\n", "[[1, 2], 3]", "[[[1, 2]], [3]]"})
      CHECK(array_of(text).values == Field{{1, 2}, 3});
  }

  TEST_CASE("damaged and ambiguous tables name their cause") {
    CHECK(mentions(refusal([] { array_of("1,5\n2,25\n"); }), "ambiguous"));
    CHECK(mentions(refusal([] { array_of("1.234;5,5\n"); }), "thousands"));
    CHECK(mentions(refusal([] { array_of("1 2\n3\n"); }), "line 2"));
    CHECK(mentions(refusal([] { array_of("1 2\n3 NaN\n"); }), "line 2, column 2"));
    CHECK(mentions(refusal([] { array_of("1.0x 2\n3 4\n"); }), "line 1"));
    CHECK(mentions(refusal([] { array_of("O.5 2\n3 4\n"); }), "line 1"));
    CHECK(mentions(refusal([] { array_of("[1,\n2,\nNaN]"); }), "line 3"));
    CHECK(mentions(refusal([] { array_of("[1, 2"); }), "truncated"));
    CHECK(mentions(refusal([] { array_of("a,b\n1.5,2\n#DIV/0!,3\n"); }), "line 3"));
    CHECK(mentions(refusal([] { array_of("#N/A 2\n3 4\n"); }), "line 1"));
  }

  TEST_CASE("every kind of Matrix Market") {
    const auto matrix = [](const std::string& rest) {
      return array_of("%%MatrixMarket matrix " + rest).values;
    };
    CHECK(matrix("array integer general\n2 2\n1\n2\n3\n4\n") == Field{1, 3, 2, 4});
    CHECK(matrix("ARRAY REAL SYMMETRIC\n%\n\n2 2\n1\n2,5\n4\n") == Field{1, 2.5, 2.5, 4});
    CHECK(matrix("array real skew-symmetric\n3 3\n1\n2\n3\n") ==
          Field{0, -1, -2, 1, 0, -3, 2, 3, 0});
    CHECK(matrix("array complex hermitian\n2 2\n1 0\n2 3\n4 0\n") == Field{1, {2, -3}, {2, 3}, 4});
    CHECK(matrix("coordinate pattern symmetric\n2 2 1\n2 1\n") == Field{0, 1, 1, 0});
    CHECK(matrix("coordinate real general\n1 2 2\n1 2 1.5\n1 2 1D0\n") == Field{0, 2.5});
    CHECK(mentions(refusal([&] { matrix("array real general\n2 1\n1\n"); }), "truncated"));
    CHECK(mentions(refusal([&] { matrix("array real general\n1 1\n1\n2\n"); }), "more entries"));
    CHECK(mentions(refusal([&] { matrix("coordinate real general\n2 2 1\n3 1 1\n"); }), "line 3"));
  }

  TEST_CASE("a namelist in every spelling") {
    Input input(ZETAQUAD_TEST_DATA "/input.spellings");
    const CapturedWarnings warnings;
    const Body geometry = read_shape(input).discretize({40, 20});
    CHECK(warnings.messages().empty());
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
    CHECK(mentions(refusal([&] { shape_of(R"({"version": 2, )" + square + "}"); }), "version 2"));
    CHECK(mentions(refusal([&] { shape_of(R"({"size": [5], )" + square + "}"); }), "needs 5"));
    CHECK(mentions(refusal([&] { shape_of(R"({"du": [[0,1]], )" + square + "}"); }), "'du'"));
    CHECK(mentions(refusal([&] { shape_of(R"({"points": [[1,0],[0,1,2]]})"); }), "entry 1"));
    CHECK(mentions(refusal([&] { shape_of(R"({"size": [1000000, 1000000])"); }), "limit"));
  }

  TEST_CASE("text stays text") {
    CHECK(shell_word("a b'$(x)") == R"('a b'\''$(x)')");
    CHECK(csv_cell("=1+1") == "'=1+1");
    CHECK(csv_cell("a,\"b\"") == R"("a,""b""")");
    CHECK(excerpt("a\nb\033") == "'a?b?'");
  }
}

}  // namespace zq::test
