file(GLOB module_sources CONFIGURE_DEPENDS *.cpp)
set(engine biota_api biota_search biota_evolu biota_list_all)

function(biota_python_module target)
  biota_warnings(${target})
  biota_unity(${target})
  target_link_libraries(${target} PRIVATE ${ARGN} pybind11::headers)
  target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY biota)
  if(SKBUILD)
    install(TARGETS ${target} DESTINATION .)
  endif()
endfunction()

if(BIOTA_SELF_CONTAINED)
  include(every_version.cmake)
  return()
endif()

Python_add_library(_core MODULE WITH_SOABI ${module_sources})
biota_python_module(_core ${engine})

# build/python is a working copy of the package, for PYTHONPATH.
file(GLOB package_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} biota/*.py)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/biota)
foreach(file IN LISTS package_files)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${CMAKE_CURRENT_BINARY_DIR}/${file} SYMBOLIC)
endforeach()
