# make demo       run the main job on the simulator
# make demo-shop  run a whole shop on the simulator, with its web page
# make test       run the specs
# make install    install the rock and the command with luarocks
# make bench      measure speed, beside Pillow
#
# Those first install the Debian packages that they lack. Plain `make` builds into build/, and
# build/epaper then runs from the checkout. mk/ has the other targets; docs/architecture.md lists them.

BUILD ?= build
LUA ?= lua5.4
LUA_INCDIR ?= $(firstword $(wildcard /usr/include/lua5.4) /usr/include)
CFLAGS ?= -O2 -g

WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wvla -Wundef -Wpointer-arith $(if $(STRICT),-Werror)
LANGUAGE = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64
COMPILE = $(CC) $(LANGUAGE) $(INCLUDES) $(WARNINGS) -fPIC -fvisibility=hidden $(CFLAGS)

include mk/libraries

# Each C module is csrc/binding/open_NAME.c and what that needs from the archive.
MODULE_NAMES = $(filter-out $(LACKING),$(patsubst csrc/binding/open_%.c,%,$(wildcard csrc/binding/open_*.c)))
MODULES = $(MODULE_NAMES:%=$(BUILD)/lib/epaper/private/%.so)

SOURCES := $(filter-out $(foreach name,$(LACKING),$(SOURCES_$(name))),$(sort $(shell find csrc -name '*.c')))
OBJECTS = $(SOURCES:%.c=$(BUILD)/obj/%.o)
ARCHIVE = $(BUILD)/libepd.a

# A job for each processor, unless the caller has chosen.
SUBMAKE = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all modules demo demo-shop clean
.SECONDARY:

all: modules $(BUILD)/epaper

modules: $(MODULES)
	@$(if $(LACKING),echo "Left out for want of their libraries: $(LACKING). See docs/installing.md.")

demo:
	@mk/packages build
	@+$(SUBMAKE) all
	$(BUILD)/epaper label shelf examples/prices.csv --panel waveshare-4.2b-v2 --out labels --sheet labels/sheet.png
	$(BUILD)/epaper label shelf examples/prices.csv --panel waveshare-7.3e --item COF-250 --preview labels/glass.png
	@echo "Look at labels/sheet.png, and at labels/glass.png: what the simulated wires produced."

demo-shop:
	@mk/packages build broker
	@+$(SUBMAKE) all
	@mk/demo-shop $(BUILD)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(ARCHIVE): $(filter-out $(BUILD)/obj/csrc/binding/open_%,$(OBJECTS))
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/lib/epaper/private/%.so: $(BUILD)/obj/csrc/binding/open_%.o $(ARCHIVE)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed $(call libs_of,$*) -lm

# Relative where it can be, so that the checkout may move.
ROOT_FROM_BUILD = $(if $(filter /% ../% ./%,$(BUILD)),$(CURDIR),$$build/$(shell echo '$(BUILD)' | sed 's|[^/][^/]*|..|g'))

$(BUILD)/epaper: mk/epaper.in
	@mkdir -p $(@D)
	@sed 's|@ROOT@|$(ROOT_FROM_BUILD)|; s|@LUA@|$(LUA)|' $< > $@
	@chmod +x $@

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d)
include $(wildcard mk/*.mk)
