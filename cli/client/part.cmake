pkg_check_modules(httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)
find_package(OpenSSL REQUIRED)
target_link_libraries(troth_cli PRIVATE PkgConfig::httplib OpenSSL::SSL)
