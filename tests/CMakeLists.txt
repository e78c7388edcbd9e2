if(BIOTA_HAS_CUDA)
  add_subdirectory(cuda_sim)
endif()
