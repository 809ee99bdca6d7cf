cmake_minimum_required(VERSION 3.22)
project(zetaquad VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "High-order zeta corrections to the trapezoidal rule for boundary integrals")

option(ZETAQUAD_TESTS "Build the tests and the benchmark" OFF)
option(ZETAQUAD_UNITY "Compile a folder at a time, which is faster from scratch" ON)
option(ZETAQUAD_WERROR "Treat warnings as errors" OFF)
option(ZETAQUAD_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(ZETAQUAD_FUZZ "Build the libFuzzer targets (needs clang)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wnon-virtual-dtor -Woverloaded-virtual -Wold-style-cast -Wno-psabi
                    -ffp-contract=fast -fno-math-errno)
# g++ collects its garbage less often with this, and then needs up to 1 GB for a unit.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=524288>)
# A tool keeps only the functions and the libraries that it calls, though a unit holds many more.
add_compile_options(-ffunction-sections -fdata-sections)
add_link_options(LINKER:--as-needed,--gc-sections)
if(ZETAQUAD_WERROR)
  add_compile_options(-Werror)
endif()
if(ZETAQUAD_SANITIZE OR ZETAQUAD_FUZZ)
  # The two checks that are left out keep packs in memory, which makes the sums ten times slower.
  # The address sanitizer still sees any access through such a pointer.
  add_compile_options(-g1 -fsanitize=address,undefined -fno-sanitize=pointer-overflow,object-size
                      -fno-sanitize-recover=all $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(ZETAQUAD_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Makes one unit of each folder of a target, with its subfolders. The unit parses its headers and
# expands their templates once. Files that use Highway stay apart, since they include themselves for
# each instruction set. So does doctest's implementation.
function(group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ZETAQUAD_UNITY} UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} apart REGEX "<hwy/foreach_target|DOCTEST_CONFIG_IMPLEMENT")
    if(NOT apart)
      cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
      cmake_path(RELATIVE_PATH path)
      string(REGEX MATCH "^[^/]*" folder ${path})
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endfunction()

add_subdirectory(libcore)
set(ZETAQUAD_TOOLS epstein wigner stencil-weights discretize correct-matrix layer-potential solve-bvp
                   cross-sections t-matrix response-matrix virtual-casing convergence)
add_subdirectory(tools)
add_subdirectory(share)
if(ZETAQUAD_TESTS OR ZETAQUAD_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The zetaquad maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
get_property(loaded GLOBAL PROPERTY ZETAQUAD_LOADED_PACKAGES)
list(JOIN loaded ", " loaded)
# OpenBLAS's serial build has no locks, and several of our threads call it at once.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${loaded}, libopenblas0-pthread")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuplot-nox, jq, parallel")
include(CPack)
