# weft_stage(NAME [DEPENDS stage...] [USES library...]) makes the folder NAME an object library.
function(weft_stage name)
  cmake_parse_arguments(PARSE_ARGV 1 stage "" "" "DEPENDS;USES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${name}/*.cpp")
  add_library(weft_${name} OBJECT ${sources})
  list(TRANSFORM stage_DEPENDS PREPEND weft_)
  target_link_libraries(weft_${name} PUBLIC weft_options ${stage_DEPENDS} PRIVATE ${stage_USES})
  set_property(GLOBAL APPEND PROPERTY WEFT_STAGES weft_${name})
endfunction()

# weft_precompile(TARGET HEADER...) shortens the builds with sanitizers. The plain build goes without, since ccache
# does not cache what uses a precompiled header.
function(weft_precompile target)
  if(WEFT_SANITIZERS)
    target_precompile_headers(${target} PRIVATE <fmt/format.h> <map> <set> <unordered_set> ${ARGN})
  endif()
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
endfunction()
