cmake_minimum_required(VERSION 3.22)
project(zetaquad VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "High-order zeta corrections to the trapezoidal rule for boundary integrals")

option(ZETAQUAD_TESTS "Build the tests and the benchmark" OFF)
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
# epstein, wigner and stencil-weights start faster without the libraries they never call.
add_link_options(LINKER:--as-needed)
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

add_subdirectory(libcore)
set(ZETAQUAD_TOOLS epstein wigner stencil-weights discretize correct-matrix layer-potential solve-bvp
                   virtual-casing convergence)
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
set(CPACK_DEBIAN_PACKAGE_DEPENDS ${ZETAQUAD_NETCDF_PACKAGE})
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuplot-nox, jq, parallel")
include(CPack)
