biota_optimise(${target} O2 diagram.cpp macrocell.cpp map_rules.cpp pattern.cpp rle.cpp run_reader.cpp table_form.cpp
               text_picture.cpp)
