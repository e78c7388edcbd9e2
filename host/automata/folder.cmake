biota_optimise_fully(grid.cpp row_codec.cpp row_format.cpp)
