# build/python is a working copy of the package, for PYTHONPATH.
file(GLOB module_sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(_core MODULE WITH_SOABI ${module_sources})
biota_warnings(_core)
biota_unity(_core)
target_link_libraries(_core PRIVATE biota_api biota_search biota_evolu biota_list_all pybind11::headers)
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(_core PROPERTIES CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY biota)

file(GLOB package_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} biota/*.py)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/biota)
foreach(file IN LISTS package_files)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${CMAKE_CURRENT_BINARY_DIR}/${file} SYMBOLIC)
endforeach()
