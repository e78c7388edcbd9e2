# The yardsticks are the workloads written by hand, built for this processor with the best flags for them.
file(GLOB yardsticks CONFIGURE_DEPENDS yardsticks/*.cpp)
file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp)

add_executable(biota_bench ${bench_sources})
biota_warnings(biota_bench)
biota_unity(biota_bench)
target_link_libraries(biota_bench PRIVATE biota_test_support biota_list_all nlohmann_json::nlohmann_json)

find_package(OpenMP QUIET COMPONENTS CXX)
find_library(BIOTA_FFTW fftw3f_omp)
if(NOT (CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64" AND OpenMP_FOUND AND BIOTA_FFTW))
  message(STATUS "Biota: no yardsticks, which need x86-64, OpenMP and FFTW (libfftw3-dev)")
else()
  foreach(source IN LISTS yardsticks)
    cmake_path(GET source STEM name)
    add_executable(yardstick_${name} ${source})
    target_compile_features(yardstick_${name} PRIVATE cxx_std_20)
    target_compile_options(yardstick_${name} PRIVATE -O3 -march=native -mprefer-vector-width=512 -ffp-contract=off
                           -fno-sanitize=all)
    # A yardstick is no part of Biota, and need not free its memory as it ends.
    target_link_libraries(yardstick_${name} PRIVATE OpenMP::OpenMP_CXX -fno-sanitize=all)
    add_dependencies(biota_bench yardstick_${name})
  endforeach()
  # FFTW is under the GPL. Only this yardstick uses it, and no part of Biota does.
  target_compile_options(yardstick_lenia PRIVATE -ffast-math)
  target_link_libraries(yardstick_lenia PRIVATE fftw3f_omp fftw3f)
  # At a small size, to keep the benchmark and its check values working. No time is judged.
  add_test(NAME Benchmarks.RunAndReproduceTheirCheckValues COMMAND biota_bench --smoke)
  set_tests_properties(Benchmarks.RunAndReproduceTheirCheckValues PROPERTIES COST 50
                       ENVIRONMENT "XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/test-cache;${c_libraries_may_leak}")
endif()
