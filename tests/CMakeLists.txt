include(GoogleTest)

# What the tests and the benchmarks share.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "/(testing|command_line|cell_verifier).cpp$")
if(NOT BIOTA_HAS_VIEWER)
  list(FILTER support_sources EXCLUDE REGEX "/window_rig.cpp$")
endif()
add_library(biota_test_support STATIC ${support_sources})
biota_warnings(biota_test_support)
biota_unity(biota_test_support)
target_link_libraries(biota_test_support PUBLIC biota_critter_service biota_results biota_search biota_tournament biota_evolu $<TARGET_NAME_IF_EXISTS:biota_viewer> ${CMAKE_DL_LIBS})
target_compile_definitions(biota_test_support PUBLIC BIOTA_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
                           BIOTA_BUILD_FOLDER="${PROJECT_BINARY_DIR}" BIOTA_HAS_CUDA=$<BOOL:${BIOTA_HAS_CUDA}>
                           BIOTA_HAS_VIEWER=$<BOOL:${BIOTA_HAS_VIEWER}>)
# Test code is large and runs briefly.
target_compile_options(biota_test_support PUBLIC -O0)
add_dependencies(biota_test_support biota run_automata_on_cpu run_critters_on_cpu run_all_on_cpu run_all_on_gpu)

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

if(NOT BIOTA_HAS_ASAN AND NOT BIOTA_HAS_TSAN)
  list(FILTER test_sources EXCLUDE REGEX "/sanitised_kernel_test.cpp$")
endif()

set(gtest_support support/testing.cpp support/command_line.cpp support/cell_verifier.cpp)
list(TRANSFORM gtest_support PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
add_executable(biota_tests ${gtest_support} fuzz/targets.cpp ${test_sources})
biota_warnings(biota_tests)
target_link_libraries(biota_tests PRIVATE biota_test_support biota_list_all GTest::gtest nlohmann_json::nlohmann_json)
# A name in an anonymous namespace must be unique in its group, and in the larger ones that .ci/lint checks as one.
set_target_properties(biota_tests PROPERTIES UNITY_BUILD ${BIOTA_UNITY} UNITY_BUILD_MODE GROUP)
foreach(group "support" "viewer" "dsl|fuzz" "dsl/cell|dsl/hipster|kernels" "host" "cli|host/[a-d]" "host/[e-p]")
  set(members ${test_sources} ${gtest_support})
  list(FILTER members INCLUDE REGEX "/tests/(${group})")
  string(MAKE_C_IDENTIFIER ${group} name)
  if(members)
    set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${name})
  endif()
endforeach()
set_source_files_properties(host/device/sanitised_kernel_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_DEFINITIONS BIOTA_HAS_TSAN=${BIOTA_HAS_TSAN})
target_include_directories(biota_tests SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
set(discovery DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
set(with_c_libraries "*Window*.*:*Viewer*.*:Ranks.*:*SplitGrid.*")
set(c_libraries_may_leak "LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/lsan.supp:print_suppressions=0")
gtest_discover_tests(biota_tests TEST_FILTER -${with_c_libraries} ${discovery})
gtest_discover_tests(biota_tests TEST_FILTER ${with_c_libraries} ${discovery} ENVIRONMENT ${c_libraries_may_leak})

if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
  add_executable(biota_fuzzer fuzz/fuzzer.cpp fuzz/targets.cpp)
  target_link_libraries(biota_fuzzer PRIVATE biota_critter_service biota_results biota_search biota_list_all)
  target_link_options(biota_fuzzer PRIVATE -fsanitize=fuzzer)
endif()

if(TARGET _core)
  set(BIOTA_TEST_PYTHON ${PROJECT_SOURCE_DIR}/build/venv/bin/python CACHE FILEPATH "A Python with pytest and pandas")
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  set(python_environment PYTHONPATH=${PROJECT_BINARY_DIR}/python BIOTA_BUILD=${PROJECT_BINARY_DIR})
  if(BIOTA_HAS_ASAN)
    # Python must start with the sanitiser loaded, and frees little as it ends. Such a build is not for installing.
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so
                    OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
    list(APPEND python_environment LD_PRELOAD=${runtime} ASAN_OPTIONS=detect_leaks=0)
    list(FILTER python_tests INCLUDE REGEX test_package)
  endif()
  foreach(file IN LISTS python_tests)
    cmake_path(GET file STEM name)
    add_test(NAME Python.${name} COMMAND ${BIOTA_TEST_PYTHON} -m pytest -q -p no:cacheprovider ${file})
    set_tests_properties(Python.${name} PROPERTIES COST 100 TIMEOUT 900 ENVIRONMENT "${python_environment}")
  endforeach()
endif()

add_subdirectory(bench)
