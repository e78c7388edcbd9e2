find_package(GTest REQUIRED)
include(GoogleTest)

# What the tests and the benchmarks share.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "/(testing|command_line).cpp$")
if(NOT BIOTA_HAS_VIEWER)
  list(FILTER support_sources EXCLUDE REGEX "/window_rig.cpp$")
endif()
add_library(biota_test_support STATIC ${support_sources})
biota_warnings(biota_test_support)
biota_unity(biota_test_support)
target_link_libraries(biota_test_support PUBLIC biota_server biota_tournament biota_evolu $<TARGET_NAME_IF_EXISTS:biota_viewer> ${CMAKE_DL_LIBS})
target_compile_definitions(biota_test_support PUBLIC BIOTA_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
                           BIOTA_BUILD_FOLDER="${PROJECT_BINARY_DIR}" BIOTA_HAS_CUDA=$<BOOL:${BIOTA_HAS_CUDA}>
                           BIOTA_HAS_VIEWER=$<BOOL:${BIOTA_HAS_VIEWER}>)
# Test code is large and runs briefly.
target_compile_options(biota_test_support PUBLIC -O0)
add_dependencies(biota_test_support biota)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
if(BIOTA_HAS_CUDA)
  add_subdirectory(cuda_sim)
  add_dependencies(biota_test_support cuda_sim)
else()
  list(FILTER test_sources EXCLUDE REGEX "/cuda_[a-z_]*_test.cpp$")
endif()

if(NOT BIOTA_HAS_VIEWER)
  list(FILTER test_sources EXCLUDE REGEX "/tests/viewer/")
endif()

add_executable(biota_tests support/testing.cpp support/command_line.cpp fuzz/targets.cpp ${test_sources})
biota_warnings(biota_tests)
target_link_libraries(biota_tests PRIVATE biota_test_support GTest::gtest nlohmann_json::nlohmann_json)
target_precompile_headers(biota_tests PRIVATE <gtest/gtest.h> <nlohmann/json.hpp> <filesystem> <future>)
target_include_directories(biota_tests SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
gtest_discover_tests(biota_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
  add_executable(biota_fuzzer fuzz/fuzzer.cpp fuzz/targets.cpp)
  target_link_libraries(biota_fuzzer PRIVATE biota_server biota_sweep)
  target_link_options(biota_fuzzer PRIVATE -fsanitize=fuzzer)
endif()

if(TARGET _core)
  set(BIOTA_TEST_PYTHON ${PROJECT_SOURCE_DIR}/build/venv/bin/python CACHE FILEPATH "A Python with pytest and pandas")
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS python_tests)
    cmake_path(GET file STEM name)
    add_test(NAME Python.${name} COMMAND ${BIOTA_TEST_PYTHON} -m pytest -q -p no:cacheprovider ${file})
    set_tests_properties(Python.${name} PROPERTIES COST 100 TIMEOUT 900 ENVIRONMENT
                         "PYTHONPATH=${PROJECT_BINARY_DIR}/python;BIOTA_BUILD=${PROJECT_BINARY_DIR}")
  endforeach()
endif()

add_subdirectory(bench)
