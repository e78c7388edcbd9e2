target_link_libraries(${target} PUBLIC biota_automata)
biota_optimise(${target} O2 forest.cpp hashlife.cpp square_format.cpp tile_map.cpp tiles.cpp tree.cpp tree_editing.cpp tree_hash.cpp
               tree_picture.cpp tree_rows.cpp tree_survey.cpp)
