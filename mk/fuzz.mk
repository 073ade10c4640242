# make fuzz   runs each target in spec/fuzz for FUZZ_SECONDS, one after another (FUZZ="bmp pnm" for
#             some). NAME_fuzz.c is for libFuzzer; NAME_fuzz.lua is a script that takes the seconds.
#             Each *_seeds.lua is given the corpus folder, to put first inputs into its NAME/.
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 180
FUZZ_IN_C = $(patsubst spec/fuzz/%_fuzz.c,%,$(wildcard spec/fuzz/*_fuzz.c))
FUZZ_IN_LUA = $(patsubst spec/fuzz/%_fuzz.lua,%,$(wildcard spec/fuzz/*_fuzz.lua))
FUZZ ?= $(FUZZ_IN_C) $(FUZZ_IN_LUA)

FUZZ_BUILD = $(BUILD)/fuzz
FUZZ_FLAGS = -O1 -g $(SANITIZERS)
FUZZ_OBJECTS = $(patsubst %.c,$(FUZZ_BUILD)/obj/%.o,$(filter-out csrc/binding/%,$(SOURCES)))
FUZZ_LUA = $(IN_CHECKOUT) $(LUA)

.PHONY: fuzz

# Loops over pixels teach the fuzzer nothing, and tracing them takes most of its time.
FUZZ_COVERAGE = $(if $(filter csrc/image/%,$<),,-fsanitize=fuzzer-no-link)

$(FUZZ_BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC $< (fuzz)"
	@$(FUZZ_CC) $(LANGUAGE) $(INCLUDES) -I. $(FUZZ_FLAGS) $(FUZZ_COVERAGE) -MMD -MP -c $< -o $@

$(FUZZ_BUILD)/libepd.a: $(FUZZ_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(FUZZ_BUILD)/%_fuzz: $(FUZZ_BUILD)/obj/spec/fuzz/%_fuzz.o $(FUZZ_BUILD)/libepd.a
	@echo "  LD $@"
	@$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -o $@ $^ -Wl,--as-needed \
	$(foreach module,$(MODULE_NAMES),$(call libs_of,$(module))) -lm

# Large allocations fail, which keeps the runs quick and tries the code that handles that.
fuzz: all $(patsubst %,$(FUZZ_BUILD)/%_fuzz,$(filter $(FUZZ),$(FUZZ_IN_C)))
	@set -e; for script in $(wildcard spec/fuzz/*_seeds.lua); do \
	$(FUZZ_LUA) $$script $(FUZZ_BUILD)/corpus; done
	@for name in $(filter $(FUZZ),$(FUZZ_IN_C)); do \
	log=$(FUZZ_BUILD)/$$name.log; mkdir -p $(FUZZ_BUILD)/corpus/$$name; \
	ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=32 $(FUZZ_BUILD)/$${name}_fuzz \
	-max_total_time=$(FUZZ_SECONDS) -timeout=10 -artifact_prefix=$(FUZZ_BUILD)/$$name- \
	$(FUZZ_BUILD)/corpus/$$name 2>$$log || { tail -n 60 $$log; exit 1; }; \
	echo "$$name: $$(tail -n 1 $$log)"; done
	@set -e; for name in $(filter $(FUZZ),$(FUZZ_IN_LUA)); do \
	$(FUZZ_LUA) spec/fuzz/$${name}_fuzz.lua $(FUZZ_SECONDS); done

-include $(FUZZ_OBJECTS:.o=.d) $(FUZZ_IN_C:%=$(FUZZ_BUILD)/obj/spec/fuzz/%_fuzz.d)
