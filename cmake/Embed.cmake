# Writes OUTPUT, a source file in which FUNCTION returns the contents of FILES.
set(entries "")
foreach(name IN LISTS FILES)
  file(READ ${name} hex HEX)
  file(SIZE ${name} size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND entries "    {\"${name}\", {\"${escaped}\", ${size}}},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"base/embedded.h\"
namespace troth {
std::span<const EmbeddedFile> ${FUNCTION}() {
  static constexpr EmbeddedFile files[] = {
${entries}  };
  return files;
}
}  // namespace troth
")
