# Script: writes OUTPUT as a list of kernels::EmbeddedFile initialisers, one for each of FILES, named from ROOT.
set(content "")
foreach(file IN LISTS FILES)
  file(READ "${file}" text)
  file(RELATIVE_PATH path "${ROOT}" "${file}")
  string(APPEND content "{\"${path}\", R\"biota_embed(${text})biota_embed\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "${content}")
