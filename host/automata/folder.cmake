biota_optimise(${target} O3 block_entropy.cpp figure.cpp first_cells.cpp grid.cpp lane_rows.cpp rle.cpp row_codec.cpp
               row_format.cpp spectrum.cpp window.cpp)
