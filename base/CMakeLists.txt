find_package(Boost 1.81 REQUIRED COMPONENTS json)
find_package(OpenSSL REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

troth_library(base
  SOURCES bytes.cpp check.cpp digest.cpp files.cpp json.cpp json_reader.cpp limits.cpp text.cpp time.cpp
  PRIVATE Boost::json OpenSSL::Crypto PkgConfig::utf8proc)
