biota_folder_library(biota_system system)
target_link_libraries(biota_system PUBLIC biota_base ${CMAKE_DL_LIBS})
target_compile_definitions(biota_system PUBLIC BIOTA_HAS_MPI=${BIOTA_HAS_MPI})
target_include_directories(biota_system SYSTEM PRIVATE ${mpi_INCLUDE_DIRS})

biota_folder_library(biota_io io)
target_link_libraries(biota_io PUBLIC biota_system
                      PRIVATE PkgConfig::zstd PkgConfig::xxhash PkgConfig::minizip PNG::PNG nlohmann_json::nlohmann_json)
target_compile_definitions(biota_io PRIVATE BIOTA_HAS_VIDEO=${BIOTA_HAS_VIDEO})
biota_optimise(biota_io O2 io/hasher.cpp)
if(BIOTA_HAS_VIDEO)
  target_link_libraries(biota_io PRIVATE GIF::GIF)
  biota_optimise(biota_io O3 io/gif.cpp)
  target_compile_definitions(biota_io_O3 PRIVATE BIOTA_GIFLIB_DECLARES_QUANTISER=$<BOOL:${BIOTA_GIFLIB_DECLARES_QUANTISER}>)
else()
  set_source_files_properties(io/gif.cpp PROPERTIES HEADER_FILE_ONLY ON)
endif()

biota_folder_library(biota_device device)
target_link_libraries(biota_device PUBLIC biota_io biota_kernels PRIVATE TBB::tbb ${CMAKE_DL_LIBS})
target_include_directories(biota_device SYSTEM PRIVATE ${BIOTA_THRUST_INCLUDE_DIR})
target_compile_definitions(biota_device PRIVATE BIOTA_HAS_ASAN=${BIOTA_HAS_ASAN} BIOTA_HAS_TSAN=${BIOTA_HAS_TSAN})
# Thrust 1.17 picks overloads by casting null pointers, which UBSan would report.
set_source_files_properties(device/host_primitives.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=null)

# Whatever is linked gets the CUDA back end, unless it has the property BIOTA_WITHOUT_CUDA.
biota_folder_library(biota_no_cuda device/no_cuda)
target_link_libraries(biota_no_cuda PRIVATE biota_base)
if(BIOTA_HAS_CUDA)
  biota_folder_library(biota_cuda device/cuda)
  target_sources(biota_cuda PRIVATE device/cuda/cuda_primitives.cu)
  target_include_directories(biota_cuda SYSTEM PRIVATE ${BIOTA_THRUST_INCLUDE_DIR} ${CUDAToolkit_INCLUDE_DIRS})
  # A wheel leaves the machine that built it, so it looks for NVRTC where the toolkit usually is.
  target_compile_definitions(biota_cuda PRIVATE BIOTA_VERSION="${PROJECT_VERSION}"
    BIOTA_CUDA_LIBRARY_FOLDER="$<IF:$<BOOL:${BIOTA_SELF_CONTAINED}>,/usr/local/cuda/lib64,${CUDAToolkit_LIBRARY_DIR}>")
  target_link_libraries(biota_cuda PRIVATE biota_device TBB::tbb CUDA::cudart_static)
else()
  add_library(biota_cuda ALIAS biota_no_cuda)
endif()
target_link_libraries(biota_device INTERFACE
                      $<LINK_ONLY:$<IF:$<BOOL:$<TARGET_PROPERTY:BIOTA_WITHOUT_CUDA>>,biota_no_cuda,biota_cuda>>)

biota_folder_library(biota_tuning tuning)
target_link_libraries(biota_tuning PUBLIC biota_device)
target_compile_definitions(biota_tuning PRIVATE BIOTA_VERSION="${PROJECT_VERSION}")

biota_folder_library(biota_model model)
target_link_libraries(biota_model PUBLIC biota_tuning nlohmann_json::nlohmann_json PRIVATE biota_dsl_common)

biota_folder_library(biota_run run)
target_link_libraries(biota_run PUBLIC biota_model)

# Whatever is linked with it must also name one biota_list_*, which says what the languages are.
biota_folder_library(biota_languages languages)
target_link_libraries(biota_languages PUBLIC biota_model)

biota_folder_library(biota_sweep sweep)
target_link_libraries(biota_sweep PUBLIC biota_languages biota_run PRIVATE biota_boost PkgConfig::xxhash)

biota_folder_library(biota_search search)
target_link_libraries(biota_search PUBLIC biota_sweep PRIVATE biota_dsl_rules)

biota_folder_library(biota_tournament tournament)
target_link_libraries(biota_tournament PUBLIC biota_sweep biota_critters)

biota_folder_library(biota_benchmark bench)
target_link_libraries(biota_benchmark PUBLIC biota_languages biota_run)

biota_folder_library(biota_live live)
target_link_libraries(biota_live PUBLIC biota_languages biota_run)

biota_folder_library(biota_results results)
target_link_libraries(biota_results PUBLIC biota_live PRIVATE biota_sweep)

if(NOT BIOTA_HAS_SERVER)
  return()
endif()

biota_folder_library(biota_server server)
biota_embed(biota_server host/server/openapi.inc ${PROJECT_SOURCE_DIR}/docs/openapi.json)
biota_embed(biota_server host/server/page.inc ${CMAKE_CURRENT_SOURCE_DIR}/server/page/*)
target_link_libraries(biota_server PUBLIC biota_live
                      PRIVATE biota_boost PkgConfig::brotli ${httplib_target})
target_compile_definitions(biota_server PRIVATE BIOTA_SELF_CONTAINED=$<BOOL:${BIOTA_SELF_CONTAINED}>)
# Each of these two brings in a large library of its own.
set_source_files_properties(server/client.cpp server/conversation.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

biota_folder_library(biota_critter_service critters/server)
target_link_libraries(biota_critter_service PUBLIC biota_server biota_critters)
