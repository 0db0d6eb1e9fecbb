target_link_libraries(troth_cli PUBLIC troth_kit PRIVATE PkgConfig::httplib)
