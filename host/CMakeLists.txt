biota_folder_library(biota_system system)
target_link_libraries(biota_system PUBLIC biota_dsl_common ${CMAKE_DL_LIBS})
target_compile_definitions(biota_system PUBLIC BIOTA_HAS_MPI=$<BOOL:${BIOTA_HAS_MPI}>)
target_include_directories(biota_system SYSTEM PRIVATE ${mpi_INCLUDE_DIRS})

biota_folder_library(biota_io io)
target_link_libraries(biota_io PUBLIC biota_system
                      PRIVATE PkgConfig::zstd PkgConfig::xxhash PkgConfig::minizip PNG::PNG GIF::GIF
                              nlohmann_json::nlohmann_json)

biota_folder_library(biota_device device)
target_link_libraries(biota_device PUBLIC biota_io biota_kernels PRIVATE TBB::tbb ${CMAKE_DL_LIBS})
target_include_directories(biota_device SYSTEM PRIVATE ${BIOTA_THRUST_INCLUDE_DIR})
if(BIOTA_HAS_CUDA)
  file(GLOB cuda_sources CONFIGURE_DEPENDS device/cuda/*.cpp device/cuda/*.cu)
  target_sources(biota_device PRIVATE ${cuda_sources})
  target_include_directories(biota_device SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  target_compile_definitions(biota_device PRIVATE BIOTA_CUDA_LIBRARY_FOLDER="${CUDAToolkit_LIBRARY_DIR}")
  target_link_libraries(biota_device PRIVATE CUDA::cudart_static)
else()
  target_sources(biota_device PRIVATE device/no_cuda/cuda_device.cpp)
endif()

biota_folder_library(biota_model model)
target_link_libraries(biota_model PUBLIC biota_device nlohmann_json::nlohmann_json)

biota_folder_library(biota_run run)
target_link_libraries(biota_run PUBLIC biota_model)

biota_folder_library(biota_automata automata)
biota_embed(biota_automata host/automata/self_tests.inc automata/self_tests/*.hip)
target_link_libraries(biota_automata PUBLIC biota_model biota_dsl_hipster biota_dsl_rules)

biota_folder_library(biota_patterns patterns)
biota_embed(biota_patterns host/patterns/self_tests.inc patterns/self_tests/*.rle)
target_link_libraries(biota_patterns PUBLIC biota_automata)

biota_folder_library(biota_critters critters)
biota_embed(biota_critters host/critters/self_tests.inc critters/self_tests/*.critter)
target_link_libraries(biota_critters PUBLIC biota_model biota_dsl_critter)

biota_folder_library(biota_simulanka simulanka)
biota_embed(biota_simulanka host/simulanka/self_tests.inc simulanka/self_tests/*.sim)
target_link_libraries(biota_simulanka PUBLIC biota_model biota_dsl_simulanka)

biota_folder_library(biota_evolu evolu)
biota_embed(biota_evolu host/evolu/self_tests.inc evolu/self_tests/*.toml)
target_link_libraries(biota_evolu PUBLIC biota_model biota_dsl_evolu)

biota_folder_library(biota_languages languages)
target_link_libraries(biota_languages PUBLIC biota_model PRIVATE biota_patterns biota_critters biota_simulanka biota_evolu)

biota_folder_library(biota_sweep sweep)
target_link_libraries(biota_sweep PUBLIC biota_languages biota_run Threads::Threads PRIVATE Boost::headers PkgConfig::xxhash)

biota_folder_library(biota_tournament tournament)
target_link_libraries(biota_tournament PUBLIC biota_sweep biota_critters)

biota_folder_library(biota_live live)
target_link_libraries(biota_live PUBLIC biota_languages biota_run Threads::Threads)

biota_folder_library(biota_server server)
biota_embed(biota_server host/server/openapi.inc ${PROJECT_SOURCE_DIR}/docs/openapi.json)
target_link_libraries(biota_server PUBLIC biota_live biota_critters PRIVATE biota_dsl_rules PkgConfig::httplib)

# These loop over whole grids.
set_source_files_properties(automata/grid.cpp automata/row_codec.cpp automata/row_format.cpp patterns/soup.cpp io/gif.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
# Thrust 1.17 picks overloads by casting null pointers, which UBSan would report.
set_source_files_properties(device/host_primitives.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=null)
