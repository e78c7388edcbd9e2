biota_folder_library(biota_api .)
target_link_libraries(biota_api PUBLIC biota_languages biota_run)
target_compile_definitions(biota_api PRIVATE BIOTA_VERSION="${PROJECT_VERSION}")

if(NOT SKBUILD)
  add_library(biota_shared SHARED $<TARGET_OBJECTS:biota_api>)
  add_library(Biota::biota ALIAS biota_shared)
  target_link_libraries(biota_shared PRIVATE biota_api biota_list_all)
  target_link_options(biota_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_compile_features(biota_shared INTERFACE cxx_std_17)
  target_include_directories(biota_shared INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  set_target_properties(biota_shared PROPERTIES OUTPUT_NAME biota EXPORT_NAME biota LINKER_LANGUAGE CXX
                                                VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()
