find_package(GTest REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

file(GLOB unit CONFIGURE_DEPENDS unit/*.cpp)
add_executable(weft_tests ${unit})
target_link_libraries(weft_tests PRIVATE weft_library weft_options GTest::gmock_main)
target_compile_definitions(weft_tests PRIVATE WEFT_CASES="${CMAKE_CURRENT_SOURCE_DIR}/cases")
include(GoogleTest)
gtest_discover_tests(weft_tests DISCOVERY_TIMEOUT 60 PROPERTIES LABELS unit)

# weft_check(NAME LABEL SCRIPT ARGUMENT...) runs a Python script of this folder. scripts/sanitize picks by label.
function(weft_check name label script)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 1800 ENVIRONMENT
                                          "WEFT=$<TARGET_FILE:weft>;WEFT_BUILD=${PROJECT_BINARY_DIR}")
endfunction()

weft_check(cases quick check/cases.py $<TARGET_FILE:weft>)
weft_check(cases.audit slow check/cases.py --audit)
weft_check(fuzz.plain slow check/fuzz.py $<TARGET_FILE:weft> plain 1 60)
weft_check(fuzz.guarded slow check/fuzz.py $<TARGET_FILE:weft> guarded 1 60 --most-states 5000)
weft_check(fuzz.rich quick check/fuzz.py $<TARGET_FILE:weft> rich 1 100 --most-states 5000 --modes liveness safety
           deadlock)
weft_check(csmith quick check/csmith.py $<TARGET_FILE:weft> 1 10)
weft_check(spin.examples slow check/spin.py $<TARGET_FILE:weft> examples)
weft_check(spin.random quick check/spin.py $<TARGET_FILE:weft> random 1 10)
foreach(name IN ITEMS inputs errors interrupts library linking reports verification)
  weft_check(cli.${name} quick cli/test_${name}.py)
endforeach()
weft_check(cli.parallel parallel cli/test_parallel.py)
foreach(name IN ITEMS page docs installation)
  weft_check(cli.${name} slow cli/test_${name}.py)
endforeach()

if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND WEFT_SANITIZERS MATCHES "address")
  # The parsers are compiled once more, with the fuzzer's instrumentation.
  set(parsers ir/lexer.cpp ir/ltl.cpp ir/text.cpp frontend/models.cpp api/coverage.cpp api/place.cpp api/property.cpp)
  list(TRANSFORM parsers PREPEND "${PROJECT_SOURCE_DIR}/")
  add_executable(weft_fuzz_parsers fuzz/parsers.cpp ${parsers})
  target_compile_options(weft_fuzz_parsers PRIVATE -fsanitize=fuzzer)
  target_link_options(weft_fuzz_parsers PRIVATE -fsanitize=fuzzer)
  target_link_libraries(weft_fuzz_parsers PRIVATE weft_library weft_options)
  file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/corpus")
  add_test(NAME fuzz.parsers COMMAND weft_fuzz_parsers -runs=200000 -seed=1 -max_len=400 corpus
                                     "${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds")
  set_tests_properties(fuzz.parsers PROPERTIES LABELS quick)
endif()
