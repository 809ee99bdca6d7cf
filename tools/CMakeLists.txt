find_package(CLI11 2.1 REQUIRED)

# What epstein, wigner and stencil-weights compute for a record. The fuzzers link it too.
add_library(filters STATIC filters/zeta_fields.cpp filters/lattice_fields.cpp)
group_by_folder(filters)
target_include_directories(filters PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(filters PUBLIC core)

# --version also names the commit, if the source is a checkout. A new commit configures anew.
execute_process(COMMAND git --git-dir=${PROJECT_SOURCE_DIR}/.git rev-parse --absolute-git-dir --short=7 HEAD
                OUTPUT_VARIABLE checkout RESULT_VARIABLE failed ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
set(release ${PROJECT_VERSION})
if(NOT failed AND checkout MATCHES "(.*)\n(.*)")
  string(APPEND release +${CMAKE_MATCH_2})
  file(GLOB history ${CMAKE_MATCH_1}/logs/HEAD)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${history})
endif()
add_library(release STATIC release.cpp)
target_compile_definitions(release PRIVATE ZETAQUAD_RELEASE="${release}")

file(GLOB common_sources CONFIGURE_DEPENDS common/*.cpp boundary/*.cpp)
add_library(command STATIC ${common_sources})
group_by_folder(command)
target_link_libraries(command PUBLIC filters core PRIVATE release CLI11::CLI11)
# The tools only read flags and call the library, so their own code may build faster and run slower.
target_compile_options(command PUBLIC -O1)
target_precompile_headers(command PRIVATE ${ZETAQUAD_COMMON_HEADERS} common/options.h boundary/digits.h
                          boundary/solves.h)

foreach(tool IN LISTS ZETAQUAD_TOOLS)
  string(REPLACE "-" "_" source ${tool})
  add_library(${tool}-declaration OBJECT ${source}.cpp)
  target_link_libraries(${tool}-declaration PUBLIC command)
  target_precompile_headers(${tool}-declaration REUSE_FROM command)
  add_executable(${tool})
  target_link_libraries(${tool} PRIVATE ${tool}-declaration)
  set_target_properties(${tool} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  install(TARGETS ${tool} RUNTIME DESTINATION bin)
endforeach()
