biota_folder_library(biota_dsl_common common)
target_link_libraries(biota_dsl_common PUBLIC fmt::fmt PRIVATE ZLIB::ZLIB)

biota_folder_library(biota_dsl_cell cell)
target_link_libraries(biota_dsl_cell PUBLIC biota_dsl_common biota_kernels)

biota_folder_library(biota_dsl_hipster hipster)
target_link_libraries(biota_dsl_hipster PUBLIC biota_dsl_cell)
# A syntax tree and a checked tree use the same names.
file(GLOB hipster_parser hipster/parse*.cpp)
set_source_files_properties(${hipster_parser} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

biota_folder_library(biota_dsl_rules rules)
target_link_libraries(biota_dsl_rules PUBLIC biota_dsl_cell)

biota_folder_library(biota_dsl_critter critter)
target_link_libraries(biota_dsl_critter PUBLIC biota_dsl_common biota_kernels)

biota_folder_library(biota_dsl_simulanka simulanka)
target_link_libraries(biota_dsl_simulanka PUBLIC biota_dsl_common biota_kernels)

biota_folder_library(biota_dsl_evolu evolu)
target_link_libraries(biota_dsl_evolu PUBLIC biota_dsl_common biota_kernels PRIVATE tomlplusplus::tomlplusplus)
