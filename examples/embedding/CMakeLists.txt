cmake_minimum_required(VERSION 3.25)
project(BoxOffice LANGUAGES CXX)

find_package(Troth 0.1 REQUIRED)

add_executable(box_office box_office.cpp)
target_link_libraries(box_office PRIVATE Troth::embed)
