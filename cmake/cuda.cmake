# Sets BIOTA_HAS_CUDA, and finds Thrust in the CUDA Toolkit or else on its own.
set(BIOTA_HAS_CUDA OFF)
# The CPU back end uses Thrust too, so the toolkit is looked for even if its back end is not wanted.
find_package(CUDAToolkit 12 QUIET)

if(BIOTA_CUDA AND CUDAToolkit_FOUND AND CUDAToolkit_NVCC_EXECUTABLE)
  set(BIOTA_HAS_CUDA ON)
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE} CACHE FILEPATH "")
  # An older Biota left "native" in the cache, which stops the build if nvcc does not know the GPU.
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES OR CMAKE_CUDA_ARCHITECTURES STREQUAL native)
    # It is not cached, so that each configuring looks at the machine afresh.
    include(${CMAKE_CURRENT_LIST_DIR}/cuda_architectures.cmake)
    biota_cuda_architectures(${CMAKE_CUDA_COMPILER} ${BIOTA_PORTABLE} CMAKE_CUDA_ARCHITECTURES)
  endif()
  enable_language(CUDA)
  # Before 3.25.2, CMake does not know that nvcc has C++20.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA_STANDARD 20)
  message(STATUS "Biota: CUDA back end with toolkit ${CUDAToolkit_VERSION}, and Thrust for ${CMAKE_CUDA_ARCHITECTURES}")
elseif(BIOTA_SELF_CONTAINED)
  message(FATAL_ERROR "Biota: this package must have the CUDA back end, which needs nvcc 12 or later")
else()
  message(STATUS "Biota: no CUDA back end")
endif()
# nvcc needs the toolkit's own Thrust. Without nvcc the system's comes first.
if(BIOTA_HAS_CUDA)
  find_path(BIOTA_THRUST_INCLUDE_DIR thrust/version.h PATHS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl NO_DEFAULT_PATH)
endif()
find_path(BIOTA_THRUST_INCLUDE_DIR thrust/version.h PATHS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl REQUIRED)
