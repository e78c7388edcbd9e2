# The front ends are made by cmake/languages.cmake.
biota_folder_library(biota_dsl_common common)
target_link_libraries(biota_dsl_common PUBLIC biota_base)

biota_folder_library(biota_dsl_cell cell)
target_link_libraries(biota_dsl_cell PUBLIC biota_dsl_common biota_kernels)
biota_optimise(biota_dsl_cell O2 cell/gate_search.cpp cell/two_input_search.cpp)
