find_package(Boost 1.74 REQUIRED CONFIG)
# Eigen 5 rejects a request for 3.4, and Eigen 3.4 rejects a range that leaves its major version.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen ${Eigen3_VERSION} is too old; 3.4 is the least")
endif()
find_package(fmt 8 REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_path(MUPARSER_HEADERS muParserBase.h REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(OpenMP REQUIRED)
find_package(ZLIB REQUIRED)

# A library that is loaded on first use, by the versioned name in the macro ZETAQUAD_<key>. In
# its Debian package, @ stands for that version. Further arguments are folders that it may lie in.
function(load_on_use key header library package)
  find_path(${key}_HEADERS ${header} PATH_SUFFIXES ${ARGN} REQUIRED)
  find_library(${key}_LIBRARY ${library} PATH_SUFFIXES ${ARGN} REQUIRED)
  file(REAL_PATH ${${key}_LIBRARY} file)
  string(REGEX MATCH "lib[^/]*\\.so\\.([0-9]+)" name ${file})
  string(REPLACE @ ${CMAKE_MATCH_1} package "${package}")
  set_property(GLOBAL APPEND PROPERTY ZETAQUAD_LOADED_PACKAGES "${package}")
  target_include_directories(core SYSTEM PRIVATE ${${key}_HEADERS})
  target_compile_definitions(core PRIVATE ZETAQUAD_${key}="${name}")
endfunction()

# Vector code is built for AVX-512, AVX2, NEON and plain scalars. The other x86 targets add build
# time and no speed, and packs need vectors whose size is known at compile time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(skipped_targets "~(HWY_AVX3|HWY_AVX2|HWY_SCALAR|HWY_EMU128)")
else()
  set(skipped_targets "~(HWY_NEON|HWY_SCALAR|HWY_EMU128)")
endif()
add_library(vector_code INTERFACE)
target_link_libraries(vector_code INTERFACE hwy::hwy)
target_compile_definitions(vector_code INTERFACE "HWY_DISABLED_TARGETS=(${skipped_targets})"
                           HWY_COMPILE_ALL_ATTAINABLE HWY_BROKEN_EMU128=1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(core STATIC ${sources})
group_by_folder(core)
# Parsing these takes most of the time of most files.
set(ZETAQUAD_COMMON_HEADERS <algorithm> <complex> <functional> <map> <memory> <mutex> <optional> <span>
                            <string> <vector> <fmt/format.h> CACHE INTERNAL "")
target_precompile_headers(core PRIVATE ${ZETAQUAD_COMMON_HEADERS})
target_include_directories(core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(core PUBLIC ZETAQUAD_VERSION="${PROJECT_VERSION}"
                           PRIVATE EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
target_link_libraries(core PUBLIC fmt::fmt OpenMP::OpenMP_CXX nlohmann_json::nlohmann_json
                      PRIVATE vector_code Boost::headers Eigen3::Eigen ZLIB::ZLIB ${MUPARSER_LIBRARY}
                              ${CMAKE_DL_LIBS})
target_include_directories(core SYSTEM PRIVATE ${MUPARSER_HEADERS})
load_on_use(NETCDF netcdf_mem.h netcdf libnetcdf@)
load_on_use(ARCHIVE archive.h archive libarchive@)
load_on_use(ASSIMP assimp/cimport.h assimp libassimp@)
load_on_use(HDF5 hdf5.h hdf5 "libhdf5-@-1 | libhdf5-@" hdf5/serial)
load_on_use(YAML yaml.h yaml libyaml-0-@)
