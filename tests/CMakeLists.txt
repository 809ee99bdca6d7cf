file(GLOB ZETAQUAD_PARSERS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus fuzz/corpus/*)
if(ZETAQUAD_FUZZ)
  add_subdirectory(fuzz)
  return()
endif()

find_package(doctest 2.4 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
# Debian's Python packages belong to its own interpreter, whatever else is first on the PATH.
find_program(ZETAQUAD_PYTHON python3 HINTS /usr/bin REQUIRED)

add_library(wigner-batch STATIC wigner_batch/wigner_batch.cpp)
target_include_directories(wigner-batch PUBLIC wigner_batch)
target_link_libraries(wigner-batch PUBLIC core PRIVATE vector_code)

file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cpp)
add_executable(bench EXCLUDE_FROM_ALL ${bench_sources})
group_by_folder(bench)
target_include_directories(bench PRIVATE bench)
target_link_libraries(bench PRIVATE wigner-batch core vector_code Eigen3::Eigen)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit-tests ${unit_sources} fuzz/parsers.cpp fuzz/replay.cpp)
group_by_folder(unit-tests)
target_compile_definitions(unit-tests PRIVATE ZETAQUAD_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                           DOCTEST_CONFIG_SUPER_FAST_ASSERTS DOCTEST_CONFIG_USE_STD_HEADERS)
# The tests' own code needs no speed, and builds much faster this way.
target_compile_options(unit-tests PRIVATE -Og)
target_precompile_headers(unit-tests PRIVATE ${ZETAQUAD_COMMON_HEADERS} <random>)
target_link_libraries(unit-tests PRIVATE filters wigner-batch core doctest::doctest)
foreach(suite formats zeta rules geometry kernels summation correction refinement operators solve study files
              reference-problems)
  add_test(NAME unit.${suite} COMMAND unit-tests --test-suite=${suite})
endforeach()
set_tests_properties(unit.reference-problems PROPERTIES LABELS slow)

add_subdirectory(new_kernel EXCLUDE_FROM_ALL)

file(GLOB pipelines CONFIGURE_DEPENDS pipelines/test_*.py)
foreach(file IN LISTS pipelines)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name ${file})
  add_test(NAME pipelines.${name} COMMAND ${ZETAQUAD_PYTHON} -B -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(pipelines.${name} PROPERTIES LABELS ${name} SKIP_RETURN_CODE 77)
endforeach()

# Tests run side by side, so a thread that waits must give up its core. Two of them run the build.
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES ENVIRONMENT
                     "ZETAQUAD_BUILD=${PROJECT_BINARY_DIR};OMP_WAIT_POLICY=passive;OPENBLAS_THREAD_TIMEOUT=4")
set_tests_properties(pipelines.new_kernel pipelines.packages PROPERTIES RESOURCE_LOCK build)
