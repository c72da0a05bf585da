# Loading the shared Clang and LLVM takes longer than slicing a small program, so the executables
# link the few static libraries that a parse needs. Clang's own targets would bring in the shared LLVM.
set(WEFT_STATIC_CLANG Tooling Frontend Driver Parse Serialization Sema APINotes Edit Analysis ASTMatchers AST Lex
                      Basic Support)
list(TRANSFORM WEFT_STATIC_CLANG REPLACE "(.+)" "${LLVM_LIBRARY_DIR}/libclang\\1.a")
llvm_map_components_to_libnames(llvm_parts support option frontendopenmp frontendhlsl profiledata windowsdriver
                                targetparser mc)
list(APPEND WEFT_STATIC_CLANG ${llvm_parts})

find_program(WEFT_LLD ld.lld-19)
if(WEFT_LLD AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  add_link_options(--ld-path=${WEFT_LLD})
endif()
add_link_options(LINKER:--gc-sections LINKER:--as-needed)
