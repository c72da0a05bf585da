# weft_stage(NAME [DEPENDS stage...] [USES library...]) makes the folder NAME an object library.
function(weft_stage name)
  cmake_parse_arguments(PARSE_ARGV 1 stage "" "" "DEPENDS;USES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${name}/*.cpp")
  add_library(weft_${name} OBJECT ${sources})
  list(TRANSFORM stage_DEPENDS PREPEND weft_)
  target_link_libraries(weft_${name} PUBLIC weft_options ${stage_DEPENDS} PRIVATE ${stage_USES})
  weft_compile_in_batches(weft_${name})
  set_property(GLOBAL APPEND PROPERTY WEFT_STAGES weft_${name})
endfunction()

# weft_compile_in_batches(TARGET) compiles a few files as one. Most of a file's time goes to its headers, so a whole
# build and clang-tidy take a third as long. Names in the anonymous namespaces of one stage must therefore differ.
function(weft_compile_in_batches target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${WEFT_BATCHES} UNITY_BUILD_BATCH_SIZE 9)
endfunction()

# weft_embed(STAGE HEADER FILE...) compiles text files into a stage, as the bundledFiles() that HEADER declares.
function(weft_embed name header)
  set(output "${PROJECT_BINARY_DIR}/generated/${name}_bundled.cpp")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${output}" -DNAMESPACE=weft::${name} -DHEADER=${header}
            "-DFILES=${ARGN}" -P "${PROJECT_SOURCE_DIR}/cmake/embed.cmake"
    DEPENDS ${ARGN} "${PROJECT_SOURCE_DIR}/cmake/embed.cmake"
    VERBATIM)
  target_sources(weft_${name} PRIVATE "${output}")
  set_source_files_properties("${output}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
