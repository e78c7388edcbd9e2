biota_folder_library(biota_kernels .)
biota_embed(biota_kernels kernels/embedded_files.inc *.hpp)
