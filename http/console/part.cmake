file(GLOB_RECURSE console_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     console/*.html console/*.css console/*.js console/*.svg)
troth_embed(troth_http console_files FILES ${console_files})
