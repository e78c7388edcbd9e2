# One wheel serves every version of Python. It has a small module for each, and they share the engine as a library.
set(BIOTA_PYTHONS "" CACHE STRING "The interpreters that the wheel is for")

file(CONFIGURE OUTPUT engine.cpp CONTENT "")
add_library(biota_engine SHARED ${CMAKE_CURRENT_BINARY_DIR}/engine.cpp)
# Nothing in the engine calls these, so the linker must be told to keep them.
set(entries biota_api biota_search biota_sweep biota_run biota_evolu biota_system)
add_dependencies(biota_engine ${entries})
list(TRANSFORM entries REPLACE ".+" "$<TARGET_FILE:\\0>")
target_link_libraries(biota_engine PRIVATE -Wl,--whole-archive ${entries} -Wl,--no-whole-archive ${engine})
target_link_options(biota_engine PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/engine.map,--no-undefined)
set_target_properties(biota_engine PROPERTIES OUTPUT_NAME biota-engine LINKER_LANGUAGE CXX)
install(TARGETS biota_engine DESTINATION .)

add_custom_target(_core)
foreach(python IN LISTS BIOTA_PYTHONS)
  execute_process(COMMAND ${python} -c "import sysconfig as s; print(s.get_path('include'), s.get_config_var('SOABI'), sep=';', end='')"
                  OUTPUT_VARIABLE facts COMMAND_ERROR_IS_FATAL ANY)
  list(POP_FRONT facts headers abi)
  add_library(core_${abi} MODULE ${module_sources})
  add_dependencies(_core core_${abi})
  target_include_directories(core_${abi} SYSTEM PRIVATE ${headers})
  set_target_properties(core_${abi} PROPERTIES PREFIX "" OUTPUT_NAME _core.${abi} INSTALL_RPATH $ORIGIN)
  biota_python_module(core_${abi} biota_engine biota_options fmt::fmt nlohmann_json::nlohmann_json)
endforeach()
