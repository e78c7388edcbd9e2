cmake_minimum_required(VERSION 3.25)
project(Biota VERSION 0.1.0 LANGUAGES CXX)

option(BIOTA_CUDA "Build the CUDA back end if the CUDA Toolkit is present" ON)
option(BIOTA_TESTS "Build the tests, the benchmarks and the simulated CUDA device" ${PROJECT_IS_TOP_LEVEL})
option(BIOTA_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/cuda.cmake)
include(cmake/targets.cmake)

find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(GIF REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(minizip REQUIRED IMPORTED_TARGET minizip)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

add_subdirectory(kernels)
add_subdirectory(dsl)
add_subdirectory(host)

# What ./dev build makes.
add_custom_target(product DEPENDS biota)

if(BIOTA_TESTS)
  enable_testing()
  add_subdirectory(tests)
  include(cmake/lint.cmake)
endif()
