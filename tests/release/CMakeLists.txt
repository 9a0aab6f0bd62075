boltz_test(released_caller SOURCES released_caller.c LIBRARIES boltz_library m)
