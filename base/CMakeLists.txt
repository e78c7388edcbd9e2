biota_folder_library(biota_base .)
target_link_libraries(biota_base PUBLIC fmt::fmt Threads::Threads PRIVATE biota_boost ZLIB::ZLIB)
biota_optimise(biota_base O2 big_int.cpp encoding.cpp source.cpp text.cpp)
