# Takes the steps of "Adding a kernel" and "Adding a formulation" in share/doc/developing/architecture.md on copies
# of the files, and builds three tools with them. tests/pipelines/test_new_kernel.py builds and runs those.
set(core ${PROJECT_SOURCE_DIR}/libcore)
set(guide ${PROJECT_SOURCE_DIR}/share/doc/developing/architecture.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
             ${guide} ${core}/kernels/scalar.h ${core}/kernels/list.h
             ${core}/solve/equations/helmholtz.cpp)

file(READ ${guide} text)
string(REGEX MATCH "```cpp\n([^`]*struct GradientX[^`]*)```" example "${text}")
file(READ ${core}/kernels/scalar.h scalar)
file(CONFIGURE OUTPUT kernels/scalar.h @ONLY
     CONTENT "@scalar@\nnamespace zq::kernels {\n@CMAKE_MATCH_1@}\n")

file(READ ${core}/kernels/list.h list)
string(REPLACE "Power," "GradientX, Power," list "${list}")
file(CONFIGURE OUTPUT kernels/list.h @ONLY CONTENT "@list@")

string(REGEX MATCH "```cpp\n([^`]*System burton_miller[^`]*)```" example "${text}")
file(READ ${core}/solve/equations/helmholtz.cpp helmholtz)
string(REPLACE "}  // namespace\n" "${CMAKE_MATCH_1}}\n" helmholtz "${helmholtz}")
string(REGEX MATCH "`(suitable.push_back[^`]*)`" example "${text}")
string(REPLACE "  return suitable;" "${CMAKE_MATCH_1}\n  return suitable;" helmholtz "${helmholtz}")
file(CONFIGURE OUTPUT helmholtz.cpp @ONLY CONTENT "@helmholtz@")

# The files that see the list, and one that shares their packs. Their objects come before libcore's
# own, and so replace them. Each of its folders is one object, and must be replaced whole.
file(GLOB kernels ${core}/kernels/*.cpp)
set(vector_files correction/fixed/compact.cpp correction/fixed/curve.cpp correction/fixed/unified.cpp
                 correction/refined/level_blocks.cpp correction/refined/level_radials.cpp
                 summation/block_sum.cpp summation/direct.cpp)
list(TRANSFORM vector_files PREPEND ${core}/)
add_library(new-kernel OBJECT ${kernels} ${vector_files})
target_include_directories(new-kernel BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(new-kernel PUBLIC core PRIVATE vector_code)
# With one instruction set no file includes itself, so all of them make one unit.
target_compile_options(new-kernel PRIVATE -O0 -UHWY_COMPILE_ALL_ATTAINABLE -DHWY_COMPILE_ONLY_SCALAR)

# The formulation runs on libcore's own kernels, which are optimised.
file(GLOB_RECURSE solver ${core}/solve/*.cpp)
list(REMOVE_ITEM solver ${core}/solve/equations/helmholtz.cpp)
add_library(new-formulation OBJECT ${solver} ${CMAKE_CURRENT_BINARY_DIR}/helmholtz.cpp)
target_link_libraries(new-formulation PUBLIC core PRIVATE Eigen3::Eigen)
target_compile_options(new-formulation PRIVATE -O0)
set_target_properties(new-kernel new-formulation PROPERTIES EXPORT_COMPILE_COMMANDS OFF
                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_custom_target(new-kernel-tools)
set(tools correct-matrix layer-potential solve-bvp)
set(additions new-kernel new-kernel new-formulation)
foreach(tool addition IN ZIP_LISTS tools additions)
  add_executable(new-${tool})
  target_link_libraries(new-${tool} PRIVATE ${addition} ${tool}-declaration command)
  set_target_properties(new-${tool} PROPERTIES OUTPUT_NAME ${tool})
  add_dependencies(new-kernel-tools new-${tool})
endforeach()
