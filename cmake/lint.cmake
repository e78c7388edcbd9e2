# The flags with which .ci/lint compiles any file of the project, one to a line.
set(flags -std=c++20 -Wall -Wextra -Wno-missing-field-initializers -DGLFW_INCLUDE_NONE -I${PROJECT_SOURCE_DIR}
          -I${PROJECT_SOURCE_DIR}/api/include -I${PROJECT_BINARY_DIR}/generated)
foreach(folder IN LISTS BIOTA_THRUST_INCLUDE_DIR CUDAToolkit_INCLUDE_DIRS viewer_INCLUDE_DIRS mpi_INCLUDE_DIRS Python_INCLUDE_DIRS)
  if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    list(APPEND flags -isystem${folder})
  endif()
endforeach()
foreach(target biota biota_system biota_cuda biota_test_support)
  list(APPEND flags "-D$<JOIN:$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>,\n-D>")
endforeach()
list(JOIN flags "\n" lines)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/generated/lint_flags.txt CONTENT "${lines}\n" CONDITION $<COMPILE_LANGUAGE:CXX>)
