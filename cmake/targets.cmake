# What every target of the project shares.
add_library(biota_options INTERFACE)
target_compile_features(biota_options INTERFACE cxx_std_20)
target_include_directories(biota_options INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
# A fused multiply-add rounds once where the languages round twice, and would make results differ between machines.
target_compile_options(biota_options INTERFACE $<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off -fno-math-errno>)
# Rows of cells are read as words of several sizes, and GCC 12 miscompiles a search of std::optionals without this.
target_compile_options(biota_options INTERFACE $<$<COMPILE_LANGUAGE:CXX>:-fno-strict-aliasing>)

if(NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  find_program(BIOTA_CCACHE ccache)
  if(BIOTA_CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${BIOTA_CCACHE})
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

# Most of a file's compile time goes in its headers, so several are compiled as one.
function(biota_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BIOTA_UNITY} UNITY_BUILD_BATCH_SIZE 8)
endfunction()

# For files that loop over whole grids, named from the calling file's folder.
function(biota_optimise_fully)
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endfunction()

# A library of the .cpp files directly in `folder`.
function(biota_folder_library target folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${target} STATIC ${sources})
  target_link_libraries(${target} PUBLIC biota_options)
  biota_warnings(${target})
  biota_unity(${target})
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
  target_link_libraries(biota_languages PRIVATE ${language})
  string(REPLACE / :: function ${header})
  set_property(TARGET biota_languages APPEND PROPERTY BIOTA_INCLUDES "#include \"${header}.hpp\"")
  set_property(TARGET biota_languages APPEND PROPERTY BIOTA_FUNCTIONS biota::${function})
endfunction()
