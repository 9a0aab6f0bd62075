# The fuzzers, for tests/fuzz/run. The parsers ask the core what each algorithm can do, so all of it is linked. It is
# built without OpenMP, and so needs no such runtime for Clang.
PACKAGES := json-c zlib muparser gsl fftw3
SANITIZERS := address,undefined,float-cast-overflow
FLAGS := -std=c11 -D_GNU_SOURCE -DBOLTZ_VERSION='"fuzz"' -I. -Icore/include -O1 -g -fno-sanitize-recover=all $(shell pkg-config --cflags $(PACKAGES))

SOURCES := $(shell find core protocol -name '*.c' ! -name engine_guest.c) server/http/form.c tests/protocol/samples.c tests/fuzz/target.c
OBJECTS := $(SOURCES:%.c=$(FOLDER)/%.o)
FUZZERS := $(patsubst tests/fuzz/%.c,$(FOLDER)/%,$(wildcard tests/fuzz/fuzz_*.c))

all: $(FUZZERS)

$(FOLDER)/%.o: %.c
	mkdir -p $(@D)
	clang $(FLAGS) -Wno-psabi -fsanitize=fuzzer-no-link,$(SANITIZERS) -MMD -MP -c $< -o $@

$(FOLDER)/parsers.a: $(OBJECTS)
	rm -f $@
	ar qcs $@ $^

$(FUZZERS): $(FOLDER)/%: $(FOLDER)/tests/fuzz/%.o $(FOLDER)/parsers.a
	clang++ -fsanitize=fuzzer,$(SANITIZERS) $^ -lfftw3_threads $(shell pkg-config --libs $(PACKAGES)) -o $@

-include $(OBJECTS:.o=.d) $(wildcard $(FOLDER)/tests/fuzz/fuzz_*.d)
