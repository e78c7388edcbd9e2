# Sets BIOTA_HAS_CUDA, and finds Thrust in the CUDA Toolkit or else on its own.
set(BIOTA_HAS_CUDA OFF)
# The CPU back end uses Thrust too, so the toolkit is looked for even if its back end is not wanted.
find_package(CUDAToolkit 12 QUIET)

if(BIOTA_CUDA AND CUDAToolkit_FOUND AND CUDAToolkit_NVCC_EXECUTABLE)
  set(BIOTA_HAS_CUDA ON)
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE} CACHE FILEPATH "")
  # Only Thrust is compiled ahead of time. Each architecture adds half a minute, so the default is this machine's
  # GPU, or without one the oldest architecture, whose PTX runs on all.
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
    execute_process(COMMAND nvidia-smi -L RESULT_VARIABLE no_gpu OUTPUT_QUIET ERROR_QUIET)
    set(architectures 75)
    if(no_gpu STREQUAL "0")
      set(architectures native)
    endif()
    set(CMAKE_CUDA_ARCHITECTURES ${architectures} CACHE STRING "GPU architectures for Thrust")
  endif()
  enable_language(CUDA)
  # CMake 3.25.1 does not know that nvcc has C++20.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA_STANDARD 20)
  message(STATUS "Biota: CUDA back end with toolkit ${CUDAToolkit_VERSION}")
else()
  message(STATUS "Biota: no CUDA back end")
endif()
# nvcc needs the toolkit's own Thrust. Without nvcc the system's comes first.
if(BIOTA_HAS_CUDA)
  find_path(BIOTA_THRUST_INCLUDE_DIR thrust/version.h PATHS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl NO_DEFAULT_PATH)
endif()
find_path(BIOTA_THRUST_INCLUDE_DIR thrust/version.h PATHS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl REQUIRED)
