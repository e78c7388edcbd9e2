biota_optimise(${target} O3 grid.cpp row_codec.cpp row_format.cpp)
