# The fuzzers, for tests/fuzz/run. The parsers ask the core what each algorithm can do, so all of it is linked. It is
# built without OpenMP, and so needs no such runtime for Clang.
PACKAGES := json-c zlib muparser gsl fftw3
SANITIZERS := address,undefined,float-cast-overflow
FLAGS := -std=c11 -D_GNU_SOURCE -DBOLTZ_VERSION='"fuzz"' -I. -Icore/include -O1 -g -fno-sanitize-recover=all $(shell pkg-config --cflags $(PACKAGES))

SOURCES := $(shell find core protocol -name '*.c' ! -name engine_guest.c) server/http/form.c tests/protocol/samples.c tests/fuzz/target.c
OBJECTS := $(SOURCES:%.c=$(FOLDER)/%.o)
FUZZERS := $(patsubst tests/fuzz/%.c,$(FOLDER)/%,$(wildcard tests/fuzz/fuzz_*.c))

all: $(FUZZERS)

# No parser runs these, and instrumenting them would take most of the build.
ONLY_LINKED := $(addprefix $(FOLDER)/core/,accuracy collision equation library mixture numerics/nufft tasks time)
CHECKS = -fsanitize=fuzzer-no-link,$(SANITIZERS)
$(addsuffix /%.o,$(ONLY_LINKED)): CHECKS = -O0 -g0

$(FOLDER)/%.o: %.c
	mkdir -p $(@D)
	clang $(FLAGS) -Wno-psabi $(CHECKS) -MMD -MP -c $< -o $@

$(FOLDER)/parsers.a: $(OBJECTS)
	rm -f $@
	ar qcs $@ $^

$(FUZZERS): $(FOLDER)/%: $(FOLDER)/tests/fuzz/%.o $(FOLDER)/parsers.a
	clang++ -fsanitize=fuzzer,$(SANITIZERS) $^ -lfftw3_threads $(shell pkg-config --libs $(PACKAGES)) -o $@

-include $(OBJECTS:.o=.d) $(wildcard $(FOLDER)/tests/fuzz/fuzz_*.d)
