biota_folder_library(biota_viewer .)
file(GLOB parts CONFIGURE_DEPENDS panels/*.cpp ui/*.cpp)
target_sources(biota_viewer PRIVATE ${parts})
biota_embed(biota_viewer viewer/shaders.inc ${PROJECT_SOURCE_DIR}/shaders/*)
target_compile_definitions(biota_viewer PUBLIC GLFW_INCLUDE_NONE)
target_link_libraries(biota_viewer PUBLIC biota_live PkgConfig::viewer TBB::tbb)
# Its time goes in Dear ImGui and OpenGL, and JSON is slow to optimise.
target_compile_options(biota_viewer PRIVATE $<$<CONFIG:Release>:-O1>)
