biota_optimise(${target} O2 diagram.cpp macrocell.cpp pattern.cpp rle.cpp run_reader.cpp text_picture.cpp)
