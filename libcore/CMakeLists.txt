find_package(Boost 1.74 REQUIRED CONFIG)
# Eigen 5 rejects a request for 3.4, and Eigen 3.4 rejects a range that leaves its major version.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen ${Eigen3_VERSION} is too old; 3.4 is the least")
endif()
find_package(fmt 8 REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(OpenMP REQUIRED)
# zlib joins checksums, and libdeflate makes them faster.
find_package(ZLIB REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)
# formats/archives/netcdf.cpp loads netCDF by its versioned name, when it meets such a file.
find_path(NETCDF_HEADERS netcdf_mem.h REQUIRED)
find_library(NETCDF_LIBRARY netcdf REQUIRED)
file(REAL_PATH ${NETCDF_LIBRARY} netcdf_file)
string(REGEX MATCH "libnetcdf\\.so\\.([0-9]+)" netcdf_name ${netcdf_file})
set(ZETAQUAD_NETCDF_PACKAGE libnetcdf${CMAKE_MATCH_1} PARENT_SCOPE)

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
target_include_directories(core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} PRIVATE ${NETCDF_HEADERS})
target_compile_definitions(core PUBLIC ZETAQUAD_VERSION="${PROJECT_VERSION}"
                           PRIVATE ZETAQUAD_NETCDF="${netcdf_name}" EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
target_link_libraries(core PUBLIC fmt::fmt OpenMP::OpenMP_CXX nlohmann_json::nlohmann_json
                      PRIVATE vector_code Boost::headers Eigen3::Eigen
                              ZLIB::ZLIB ${DEFLATE_LIBRARY} ${CMAKE_DL_LIBS})
