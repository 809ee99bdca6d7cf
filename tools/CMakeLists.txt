find_package(CLI11 2.1 REQUIRED)

# What epstein, wigner and stencil-weights compute for a record. The fuzzers link it too.
add_library(filters STATIC filters/zeta_fields.cpp)
target_include_directories(filters PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(filters PUBLIC core)

file(GLOB common_sources CONFIGURE_DEPENDS common/*.cpp boundary/*.cpp)
add_library(command STATIC ${common_sources})
group_by_folder(command)
target_link_libraries(command PUBLIC filters core PRIVATE CLI11::CLI11)
target_precompile_headers(command PRIVATE ${ZETAQUAD_COMMON_HEADERS})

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
