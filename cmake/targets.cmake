# What every target of the project shares.
add_library(biota_options INTERFACE)
target_compile_features(biota_options INTERFACE cxx_std_20)
target_include_directories(biota_options INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
# A fused multiply-add rounds once where the languages round twice, and would make results differ between machines.
target_compile_options(biota_options INTERFACE $<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off -fno-math-errno>)
# Rows of cells are read as words of several sizes, and GCC 12 miscompiles a search of std::optionals without this.
target_compile_options(biota_options INTERFACE $<$<COMPILE_LANGUAGE:CXX>:-fno-strict-aliasing>)

string(REGEX MATCH "sanitize=[a-z,-]*address" address "${CMAKE_CXX_FLAGS}")
string(REGEX MATCH "sanitize=[a-z,-]*thread" thread "${CMAKE_CXX_FLAGS}")
string(COMPARE NOTEQUAL "${address}" "" BIOTA_HAS_ASAN)
string(COMPARE NOTEQUAL "${thread}" "" BIOTA_HAS_TSAN)

if(NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  find_program(BIOTA_CCACHE ccache)
  if(BIOTA_CCACHE)
    # Without this setting it caches nothing that uses a precompiled header.
    set(CMAKE_CXX_COMPILER_LAUNCHER env "CCACHE_SLOPPINESS=pch_defines,time_macros" ${BIOTA_CCACHE})
    set(CMAKE_CUDA_COMPILER_LAUNCHER ${BIOTA_CCACHE})
  endif()
endif()

function(biota_warnings target)
  # GCC 12 reports overlaps in std::string that are not there (its bug 105329).
  set(flags -Wall -Wextra -Wshadow -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(BIOTA_WERROR)
    list(APPEND flags -Werror)
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CUDA>:-Werror=all-warnings>)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()

# Much of a file's compile time goes in its headers and their templates, so several are compiled as one.
function(biota_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BIOTA_UNITY} UNITY_BUILD_BATCH_SIZE 16)
endfunction()

# The headers that nearly every library reads are compiled once. GCC passes over the result where most flags differ,
# but crashes on it at another level of optimisation.
function(biota_common_headers target)
  if(NOT BIOTA_UNITY OR NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    return()
  endif()
  if(NOT TARGET biota_headers)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/empty.cpp CONTENT "")
    add_library(biota_headers OBJECT ${PROJECT_BINARY_DIR}/generated/empty.cpp)
    target_link_libraries(biota_headers PRIVATE biota_options fmt::fmt nlohmann_json::nlohmann_json)
    set(headers algorithm array bit charconv chrono cmath deque filesystem functional map memory mutex optional set span
                string variant vector fmt/format.h fmt/ranges.h nlohmann/json.hpp)
    list(TRANSFORM headers REPLACE "(.+)" "$<$<COMPILE_LANGUAGE:CXX>:<\\1$<ANGLE-R>>")
    target_precompile_headers(biota_headers PRIVATE ${headers})
  endif()
  target_precompile_headers(${target} REUSE_FROM biota_headers)
  target_link_libraries(${target} PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:-fpch-preprocess;-Wno-invalid-pch>")
endfunction()

# Takes files out of a target, and compiles them together as its `part`. They are named from the calling file's folder.
function(biota_compile_apart target part)
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
  get_target_property(others ${target} SOURCES)
  list(REMOVE_ITEM others ${ARGN})
  set_property(TARGET ${target} PROPERTY SOURCES ${others} $<TARGET_OBJECTS:${target}_${part}>)
  add_library(${target}_${part} OBJECT ${ARGN})
  target_link_libraries(${target}_${part} PRIVATE biota_options)
  foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS)
    set_property(TARGET ${target}_${part} PROPERTY ${property} $<TARGET_PROPERTY:${target},${property}>)
  endforeach()
  biota_warnings(${target}_${part})
  biota_unity(${target}_${part})
endfunction()

# Likewise, at the optimisation `level`, for files in which a run can spend its time.
function(biota_optimise target level)
  biota_compile_apart(${target} ${level} ${ARGN})
  target_compile_options(${target}_${level} PRIVATE $<$<CONFIG:Release>:-${level}>)
endfunction()

# A library of the .cpp files directly in `folder`.
function(biota_folder_library target folder)
  get_filename_component(folder ${folder} ABSOLUTE)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${target} STATIC ${sources})
  target_link_libraries(${target} PUBLIC biota_options)
  biota_warnings(${target})
  biota_unity(${target})
  biota_common_headers(${target})
endfunction()

# Gives `target` the file generated/<output>, made by embed.cmake from the files that match the patterns after it.
function(biota_embed target output)
  file(GLOB_RECURSE inputs CONFIGURE_DEPENDS ${ARGN})
  set(generated ${PROJECT_BINARY_DIR}/generated/${output})
  add_custom_command(
    OUTPUT ${generated}
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${inputs}" -DOUTPUT=${generated}
            -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${inputs} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    VERBATIM)
  target_sources(${target} PRIVATE ${generated})
endfunction()

# The library of a language's folder: biota_NAME for host/NAME, and biota_dsl_NAME for dsl/NAME. It is made at the first
# call. A folder.cmake in the folder can give `${target}` what else it needs.
function(biota_language_folder folder result)
  string(REGEX REPLACE "^host/" "" name ${folder})
  string(REPLACE / _ target biota_${name})
  set(${result} ${target} PARENT_SCOPE)
  if(TARGET ${target})
    return()
  endif()
  biota_folder_library(${target} ${folder})
  if(folder MATCHES "^dsl/")
    target_link_libraries(${target} PUBLIC biota_dsl_cell)
  else()
    target_link_libraries(${target} PUBLIC biota_model)
    biota_embed(${target} ${folder}/self_tests.inc ${folder}/self_tests/*)
  endif()
  include(${folder}/folder.cmake OPTIONAL)
endfunction()

# Builds a language, and adds it to what host/languages lists.
function(biota_language header)
  cmake_path(GET header PARENT_PATH folder)
  biota_language_folder(${folder} language)
  foreach(used IN LISTS ARGN)
    biota_language_folder(${used} library)
    target_link_libraries(${language} PUBLIC ${library})
  endforeach()
  cmake_path(GET folder FILENAME name)
  set_property(GLOBAL APPEND PROPERTY BIOTA_LANGUAGES ${header})
  biota_language_list(${name} ${header})
endfunction()

# Makes the library biota_list_NAME, in which `languages::all` gives the languages of the headers that follow.
function(biota_language_list name)
  foreach(header IN LISTS ARGN)
    cmake_path(GET header PARENT_PATH folder)
    cmake_path(GET header FILENAME function)
    biota_language_folder(${folder} library)
    string(REPLACE / :: space ${folder})
    string(APPEND declarations "namespace biota::${space} { const model::Language& ${function}(); }\n")
    string(APPEND addresses "&biota::${space}::${function}(), ")
    list(APPEND libraries ${library})
  endforeach()
  set(source ${PROJECT_BINARY_DIR}/generated/host/languages/list_${name}.cpp)
  configure_file(${PROJECT_SOURCE_DIR}/host/languages/list.cpp.in ${source} @ONLY)
  add_library(biota_list_${name} OBJECT EXCLUDE_FROM_ALL ${source})
  target_link_libraries(biota_list_${name} PRIVATE biota_options INTERFACE ${libraries})
  set_property(GLOBAL APPEND PROPERTY BIOTA_LANGUAGE_LISTS ${name})
endfunction()
