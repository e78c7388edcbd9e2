biota_optimise(${target} O3 soup.cpp)
