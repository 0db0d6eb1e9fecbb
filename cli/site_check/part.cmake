find_package(Boost 1.81 REQUIRED COMPONENTS url)
target_link_libraries(troth_cli PUBLIC troth_kit PRIVATE Boost::url PkgConfig::httplib)
