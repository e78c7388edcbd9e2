# Chooses the GPU architectures for which Thrust is compiled. Nothing else is compiled ahead of time.
#
# Each adds about half a minute, so an ordinary build has cubins only for this machine's GPUs, and a portable one for
# every family that nvcc knows. Both also have PTX, which a driver as new as the toolkit compiles for any other GPU.
function(biota_cuda_architectures nvcc is_portable result)
  execute_process(COMMAND ${nvcc} --list-gpu-arch OUTPUT_VARIABLE listing)
  string(REGEX MATCHALL "[0-9]+" known "${listing}")
  list(SORT known COMPARE NATURAL)

  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader TIMEOUT 20
                  RESULT_VARIABLE failed OUTPUT_VARIABLE listing ERROR_QUIET)
  set(wanted "")
  if(NOT failed)
    string(REGEX MATCHALL "[0-9]+\\.[0-9]" wanted "${listing}")
    list(TRANSFORM wanted REPLACE "\\." "")
  endif()
  if(is_portable)
    # Pascal, Volta, Turing, Ampere and Ada, Hopper, and the two families of Blackwell.
    list(APPEND wanted 60 70 75 80 90 100 120)
  endif()

  # A cubin runs on the later GPUs of its own major version.
  set(cubins "")
  foreach(gpu IN LISTS wanted)
    math(EXPR first_of_family "${gpu} / 10 * 10")
    set(nearest "")
    foreach(architecture IN LISTS known)
      if(architecture GREATER_EQUAL first_of_family AND architecture LESS_EQUAL gpu)
        set(nearest ${architecture})
      endif()
    endforeach()
    list(APPEND cubins ${nearest})
  endforeach()
  list(REMOVE_DUPLICATES cubins)
  list(SORT cubins COMPARE NATURAL)
  if(NOT cubins)
    set(cubins 75)
  endif()

  # Without a suffix, CMake asks for both a cubin and PTX.
  list(POP_FRONT cubins oldest)
  list(TRANSFORM cubins APPEND -real)
  set(${result} ${oldest} ${cubins} PARENT_SCOPE)
endfunction()
