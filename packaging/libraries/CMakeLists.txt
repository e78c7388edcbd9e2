# The libraries that the wheel links statically, from the sources in Debian 13. conda-forge's TBB and fmt need a newer
# C++ library than old systems have, its Dear ImGui needs SDL and Vulkan, and its minizip is another project's.
cmake_minimum_required(VERSION 3.24)
project(BiotaLibraries LANGUAGES C CXX)
include(FetchContent)

set(DEBIAN_MIRROR http://deb.debian.org/debian CACHE STRING "")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_INSTALL_LIBDIR lib)
set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
set(BUILD_SHARED_LIBS OFF)

# Further arguments are FetchContent's. A release of Debian moves to the archive when it is old.
macro(fetch name file hash licence)
  FetchContent_Declare(${name} URL ${DEBIAN_MIRROR}/pool/main/${file} http://archive.debian.org/debian/pool/main/${file}
                       URL_HASH SHA256=${hash} ${ARGN})
  FetchContent_MakeAvailable(${name})
  install(FILES ${${name}_SOURCE_DIR}/${licence} DESTINATION licences/${name})
endmacro()

set(FMT_INSTALL ON)
fetch(fmt f/fmtlib/fmtlib_10.1.1+ds1.orig.tar.gz 7000f214d2628f04174822f8048c573f1608194408d7931121595a03f1c18a17 LICENSE.rst)

foreach(option TBB_TEST TBB_STRICT TBB_ENABLE_IPO TBBMALLOC_BUILD)
  set(${option} OFF CACHE BOOL "")
endforeach()
fetch(tbb o/onetbb/onetbb_2022.1.0.orig.tar.xz c220a5e4fe452f3a24f562212377dc796d90e8d4e9bfb3392524f18c8f48cd7f LICENSE.txt)

# Biota's own build compiles it.
fetch(imgui i/imgui/imgui_1.90.1+ds.orig.tar.xz ecce377df0f90b292f15dcbd83d438bddc162b2388c881132bde18c787572a1c LICENSE.txt)
install(DIRECTORY ${imgui_SOURCE_DIR}/ DESTINATION src/imgui)

fetch(minizip z/zlib/zlib_1.3.dfsg+really1.3.1.orig.tar.gz 60dd315c07f616887caa029408308a018ace66e3d142726a97db164b3b8f69fb
      LICENSE SOURCE_SUBDIR contrib/minizip)
set(folder ${minizip_SOURCE_DIR}/contrib/minizip)
find_package(ZLIB REQUIRED)
add_library(minizip ${folder}/ioapi.c ${folder}/unzip.c ${folder}/zip.c)
target_link_libraries(minizip PRIVATE ZLIB::ZLIB)
install(TARGETS minizip)
install(FILES ${folder}/ioapi.h ${folder}/unzip.h ${folder}/zip.h DESTINATION include/minizip)
file(CONFIGURE OUTPUT minizip.pc CONTENT "Name: minizip
Description: Zip files
Version: 1.3.1
Requires: zlib
Libs: -L${CMAKE_INSTALL_PREFIX}/lib -lminizip
Cflags: -I${CMAKE_INSTALL_PREFIX}/include
")
install(FILES ${PROJECT_BINARY_DIR}/minizip.pc DESTINATION lib/pkgconfig)
