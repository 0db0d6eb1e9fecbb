# Troth::embed is the engine as a library; Troth::kit is the site kit. Both are static, so all that
# they use must be found too.
include(CMakeFindDependencyMacro)
find_dependency(Boost 1.81 COMPONENTS json url)
find_dependency(date)
find_dependency(OpenSSL)
find_dependency(PkgConfig)
find_dependency(PostgreSQL)
find_dependency(spdlog)
find_dependency(SQLite3)
find_dependency(Threads)
pkg_check_modules(gmpxx REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

include(${CMAKE_CURRENT_LIST_DIR}/TrothTargets.cmake)
