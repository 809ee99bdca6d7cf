// Runs the fuzzers' corpus as a unit test. A file named good-* must be accepted, and bad-* refused.
#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "parsers.h"

TEST_SUITE("files") {
  TEST_CASE("the fuzzers' corpus") {
    int count = 0;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(ZETAQUAD_TEST_DATA "/../fuzz/corpus")) {
      if (!entry.is_regular_file()) continue;
      const std::string name = entry.path().filename();
      const std::string parser = entry.path().parent_path().filename();
      CAPTURE(parser);
      CAPTURE(name);
      std::ifstream file(entry.path(), std::ios::binary);
      CHECK(zq::fuzz::accepts(parser, {std::istreambuf_iterator<char>(file), {}}) ==
            name.starts_with("good-"));
      ++count;
    }
    CHECK(count > 0);
  }
}
