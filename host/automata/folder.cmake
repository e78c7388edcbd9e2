biota_optimise(${target} O3 first_cells.cpp grid.cpp rle.cpp row_codec.cpp row_format.cpp spectrum.cpp window.cpp)
