# Run with -P. Writes OUTPUT, a C++ file that defines NAMESPACE::bundledFiles(), which HEADER declares,
# with the text of each of FILES under its name.
set(code "#include \"${HEADER}\"\n\nconst std::map<std::string, std::string_view>& ${NAMESPACE}::bundledFiles() {\n")
string(APPEND code "  static const std::map<std::string, std::string_view> kFiles{\n")
foreach(path IN LISTS FILES)
  get_filename_component(name "${path}" NAME)
  file(READ "${path}" text)
  string(APPEND code "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
string(APPEND code "  };\n  return kFiles;\n}\n")
file(WRITE "${OUTPUT}" "${code}")
