find_package(benchmark REQUIRED)

add_executable(weft_stages stages.cpp)
target_link_libraries(weft_stages PRIVATE weft_library weft_options benchmark::benchmark)

add_executable(weft_study study.cpp)
target_link_libraries(weft_study PRIVATE weft_library weft_options)

add_executable(weft_ties ties.cpp)
target_link_libraries(weft_ties PRIVATE weft_library weft_options)

add_executable(weft_gains gains.cpp)
target_link_libraries(weft_gains PRIVATE weft_library weft_options)

add_executable(weft_flows flows.cpp)
target_link_libraries(weft_flows PRIVATE weft_library weft_options)
