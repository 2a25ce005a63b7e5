# A project of its own, as a user of release 0.1 wrote it.
cmake_minimum_required(VERSION 3.22)
project(released CXX)
find_package(svd 0.1 REQUIRED COMPONENTS gis)
add_executable(program program.cpp)
target_link_libraries(program PRIVATE svd::core svd::gis)
