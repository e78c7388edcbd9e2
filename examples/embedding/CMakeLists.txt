cmake_minimum_required(VERSION 3.16)
project(Glider LANGUAGES CXX)

find_package(Biota REQUIRED)
add_executable(glider glider.cpp)
target_link_libraries(glider PRIVATE Biota::biota)
