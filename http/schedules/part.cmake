find_package(date REQUIRED)
target_link_libraries(troth_http PRIVATE date::date-tz)
