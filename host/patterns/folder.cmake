biota_optimise_fully(soup.cpp)
