include(embed/embed.cmake)

find_file(BOLTZ_CHART_JS chart.min.js PATHS /usr/share/javascript /usr/local/share/javascript PATH_SUFFIXES chart.js
          DOC "Chart.js 3, as one script" NO_CMAKE_FIND_ROOT_PATH)
if(NOT EXISTS "${BOLTZ_CHART_JS}")
  message(FATAL_ERROR "The dashboard needs Chart.js 3. Install it with `apt-get install libjs-chart.js`, "
                      "or pass -DBOLTZ_CHART_JS=/path/to/chart.min.js.")
endif()

set(static "${CMAKE_CURRENT_SOURCE_DIR}/static")
set(assets / "${static}/index.html" /vendor/chart.min.js "${BOLTZ_CHART_JS}")

file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE "${static}" "${static}/*.css" "${static}/*.js" "${static}/*.svg")
foreach(name IN LISTS names)
  list(APPEND assets "/${name}" "${static}/${name}")
endforeach()

# The editor reads examples/index.json to learn which examples and data files there are.
set(examples "${PROJECT_SOURCE_DIR}/protocol/examples")
file(GLOB names CONFIGURE_DEPENDS RELATIVE "${examples}" "${examples}/*.json" "${examples}/*.csv" "${examples}/*.npy")
foreach(name IN LISTS names)
  list(APPEND assets "/examples/${name}" "${examples}/${name}")
endforeach()
list(TRANSFORM names REPLACE "(.+)" "\"\\1\"")
list(JOIN names ", " names)
file(GENERATE OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/examples.json" CONTENT "[${names}]\n")

boltz_embed(boltz_web boltz_web_assets ${assets} /examples/index.json "${CMAKE_CURRENT_BINARY_DIR}/examples.json")
