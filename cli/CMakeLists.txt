# Parsing arguments takes no time to speak of, and optimising CLI11 takes a lot.
biota_folder_library(biota_parsing parsing)
target_compile_options(biota_parsing PRIVATE -O0)
set_target_properties(biota_parsing PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
target_compile_definitions(biota_parsing PRIVATE BIOTA_VERSION="${PROJECT_VERSION}")
target_link_libraries(biota_parsing PRIVATE biota_languages CLI11::CLI11)

set(other_commands campaign_commands.cpp doctor_command.cpp emit_command.cpp evolu_command.cpp serve_command.cpp
                   view_command.cpp)
file(GLOB run_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM run_sources ${other_commands})
add_library(biota_run_command OBJECT ${run_sources})
biota_warnings(biota_run_command)
biota_unity(biota_run_command)
biota_common_headers(biota_run_command)
target_compile_definitions(biota_run_command PRIVATE BIOTA_VERSION="${PROJECT_VERSION}")
target_link_libraries(biota_run_command PUBLIC biota_languages biota_run biota_parsing)

# For a first `./dev run`, which need not wait for the viewer and the server, nor without a GPU for CUDA.
foreach(kind cpu gpu)
  add_executable(run_on_${kind} EXCLUDE_FROM_ALL run_only/other_commands.cpp)
  biota_warnings(run_on_${kind})
  target_link_libraries(run_on_${kind} PRIVATE biota_run_command)
  set_target_properties(run_on_${kind} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/run_on_${kind}
                                                  OUTPUT_NAME biota)
endforeach()
set_target_properties(run_on_cpu PROPERTIES BIOTA_WITHOUT_CUDA ON)

add_executable(biota ${other_commands})
biota_warnings(biota)
biota_unity(biota)
target_compile_definitions(biota PRIVATE BIOTA_VERSION="${PROJECT_VERSION}" BIOTA_HAS_VIEWER=$<BOOL:${BIOTA_HAS_VIEWER}>)
target_link_libraries(biota PRIVATE biota_critter_service biota_tournament biota_evolu biota_run_command)
set_target_properties(biota PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(BIOTA_HAS_VIEWER)
  target_link_libraries(biota PRIVATE biota_viewer)
endif()
