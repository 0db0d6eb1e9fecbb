# `cmake --install`, and the Debian packages: troth (the program) and troth-dev (for embedding and the kit).

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS troth COMPONENT program)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/troth RENAME copyright COMPONENT program)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/troth COMPONENT program)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/troth COMPONENT program
        PATTERN __pycache__ EXCLUDE PATTERN "*.db*" EXCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Troth)
install(TARGETS troth_base troth_fsa troth_txn troth_engine troth_runtime troth_storage troth_http troth_kit troth_embed
        EXPORT TrothTargets COMPONENT dev
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} ${CMAKE_INSTALL_INCLUDEDIR}/troth)
foreach(header
    base/json.h base/limits.h base/time.h embed/engine.h runtime/records.h runtime/store.h txn/pledge.h
    kits/cpp/handlers.h kits/cpp/server.h kits/cpp/signature.h kits/cpp/site.h kits/cpp/store.h)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/troth/${folder} COMPONENT dev)
endforeach()
install(EXPORT TrothTargets NAMESPACE Troth:: DESTINATION ${package_folder} COMPONENT dev)
write_basic_package_version_file(TrothConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/TrothConfig.cmake ${PROJECT_BINARY_DIR}/TrothConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT dev)

# The service belongs to the Debian package alone: an install under a prefix leaves /etc as it is.
install(CODE "
  if(\"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}\" MATCHES \"_CPack_Packages\")
    file(INSTALL ${PROJECT_SOURCE_DIR}/packages/debian/troth.service DESTINATION \${CMAKE_INSTALL_PREFIX}/../lib/systemd/system)
    file(INSTALL ${PROJECT_SOURCE_DIR}/packages/debian/troth.toml DESTINATION \${CMAKE_INSTALL_PREFIX}/../etc/troth)
  endif()" COMPONENT program)

file(STRINGS packages/build.txt development_packages REGEX "^(lib.*-dev|pkg-config)$")
list(FILTER development_packages EXCLUDE REGEX "cli11|tomlplusplus|mimalloc")
list(JOIN development_packages ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME troth)
set(CPACK_PACKAGE_CONTACT "The Troth maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Durable workflow engine for sagas written in Orc")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME troth)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION misc)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS "ca-certificates, tzdata")
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "Commits the pledges that a result rests on, all or none, and takes back the rest.")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_CONTROL_EXTRA conffiles postinst prerm)
list(TRANSFORM CPACK_DEBIAN_PROGRAM_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/packages/debian/)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "Libraries and headers to embed the engine, or to write a site, in C++.")
include(CPack)
