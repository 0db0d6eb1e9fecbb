find_package(Boost 1.81 REQUIRED COMPONENTS url)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
troth_library(http
  SOURCES ${sources}
  PUBLIC troth_runtime
  PRIVATE Boost::url OpenSSL::SSL spdlog::spdlog Threads::Threads)

# Each part may add files to embed and libraries of its own.
file(GLOB parts CONFIGURE_DEPENDS */part.cmake)
foreach(part IN LISTS parts)
  include(${part})
endforeach()
