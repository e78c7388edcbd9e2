# A syntax tree and a checked tree use the same names.
file(GLOB parser ${CMAKE_CURRENT_LIST_DIR}/parse*.cpp)
set_source_files_properties(${parser} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
