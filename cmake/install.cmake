# The program, the library with its CMake package, and a .deb of both.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/weft")
install(TARGETS weft)
install(TARGETS weft_library EXPORT weft)
install(EXPORT weft NAMESPACE weft:: FILE weftTargets.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(weftConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES packaging/weftConfig.cmake "${PROJECT_BINARY_DIR}/weftConfigVersion.cmake" DESTINATION "${package_folder}")
install(DIRECTORY include/weft TYPE INCLUDE)
install(FILES models/weft.h TYPE INCLUDE)
install(DIRECTORY models DESTINATION "${CMAKE_INSTALL_DATADIR}/weft")
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(FILES packaging/weft.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES packaging/completion.bash DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME weft)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The weft project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Clang is linked in, but its own headers and the C library's are read at run time. `verify` runs SPIN and gcc.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libclang-common-19-dev, libc6-dev, gcc, spin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc-multilib, libomp-19-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "graphviz, clang-19, libclang-19-dev, libclang-cpp19-dev, llvm-19-dev, libz3-dev, libtbb-dev, libfmt-dev, libyaml-cpp-dev, zlib1g-dev")
include(CPack)
