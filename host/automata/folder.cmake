biota_optimise(${target} O3 grid.cpp rle.cpp row_codec.cpp row_format.cpp window.cpp)
