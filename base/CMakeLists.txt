biota_folder_library(biota_base .)
target_link_libraries(biota_base PUBLIC fmt::fmt PRIVATE ZLIB::ZLIB)
biota_optimise(biota_base O2 encoding.cpp source.cpp text.cpp)
