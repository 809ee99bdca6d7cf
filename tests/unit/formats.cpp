#include <bit>

#include "formats/arrays/array.h"
#include "formats/text/numbers.h"
#include "formats/text/quoting.h"
#include "helpers.h"

namespace zq::test {
namespace {

Array array_of(const std::string& text, const ColumnChoice& choice = {}) {
  Input input("file", text);
  return read_array(input, choice);
}

}  // namespace

TEST_SUITE("formats") {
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
    CHECK(mentions(array_of("1 2\n3\n").ragged, "line 2"));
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

  TEST_CASE("text stays text") {
    CHECK(shell_word("a b'$(x)") == R"('a b'\''$(x)')");
    CHECK(csv_cell("=1+1") == "'=1+1");
    CHECK(csv_cell("a,\"b\"") == R"("a,""b""")");
    CHECK(excerpt("a\nb\033") == "'a?b?'");
  }
}

}  // namespace zq::test
