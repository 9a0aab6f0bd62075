include_guard(GLOBAL)

# boltz_embed(TARGET SYMBOL url file [url file]...): a static library that defines `const BoltzAsset SYMBOL[]`
# (asset.h), with one row for each pair. Files are absolute paths.
function(boltz_embed target symbol)
  set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/generate.cmake")
  set(source "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
  set(manifest "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.manifest")
  set(pairs ${ARGN})
  set(files)
  while(pairs)
    list(POP_FRONT pairs url file)
    list(APPEND files "${file}")
  endwhile()
  file(GENERATE OUTPUT "${manifest}" CONTENT "${ARGN}")
  add_custom_command(
    OUTPUT "${source}"
    COMMAND "${CMAKE_COMMAND}" "-DSYMBOL=${symbol}" "-DMANIFEST=${manifest}" "-DOUTPUT=${source}" -P "${script}"
    DEPENDS ${files} "${manifest}" "${script}"
    COMMENT "Embedding ${symbol}"
    VERBATIM)
  add_library(${target} STATIC "${source}")
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()
