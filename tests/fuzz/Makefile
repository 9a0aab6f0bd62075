# The fuzzers, for tests/fuzz/run. They take only the part of the core that the parsers call, and so build in seconds
# and need no OpenMP runtime for Clang.
PACKAGES := json-c zlib muparser gsl
SANITIZERS := address,undefined,float-cast-overflow
FLAGS := -std=c11 -D_GNU_SOURCE -DBOLTZ_VERSION='"fuzz"' -I. -O1 -g -fno-sanitize-recover=all $(shell pkg-config --cflags $(PACKAGES))

SOURCES := $(wildcard protocol/*.c protocol/*/*.c protocol/*/*/*.c core/base/*.c core/numerics/formula/*.c core/space/*.c core/numerics/quadrature/*.c) \
	server/http/form.c tests/protocol/samples.c tests/fuzz/target.c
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
	clang++ -fsanitize=fuzzer,$(SANITIZERS) $^ $(shell pkg-config --libs $(PACKAGES)) -o $@

-include $(OBJECTS:.o=.d) $(wildcard $(FOLDER)/tests/fuzz/fuzz_*.d)
