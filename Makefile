# make           build into build/; build/epaper then runs from the checkout
# make demo      run the main job on the simulator
# make test      run the specs (SPECS=path for some of them)
# make lint      run the formatters' checks and the linters; make format applies the formatters
# make install   what the rockspec calls

BUILD ?= build
LUA ?= lua5.4
LUA_INCDIR ?= /usr/include/lua5.4
CFLAGS ?= -O2 -g

WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wvla -Wundef -Wpointer-arith $(if $(STRICT),-Werror)
# Foreign headers count as system headers, so that their warnings are not ours.
INCLUDES = -Icsrc -isystem $(LUA_INCDIR) \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I freetype2 harfbuzz fribidi))
LANGUAGE = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64
COMPILE = $(CC) $(LANGUAGE) $(INCLUDES) $(WARNINGS) -fPIC -fvisibility=hidden $(CFLAGS)

# Each C module is csrc/binding/open_NAME.c and what that needs from the archive. They are apart
# so that the text, barcode and line-editing libraries load on first use.
MODULE_NAMES = $(patsubst csrc/binding/open_%.c,%,$(wildcard csrc/binding/open_*.c))
MODULES = $(MODULE_NAMES:%=$(BUILD)/lib/epaper/private/%.so)
LIBS_core = -lpng -ljpeg -lgpiod -lserialport
LIBS_text = -lfreetype -lharfbuzz -lfribidi -lunibreak -lfontconfig
LIBS_barcode = -lzint
LIBS_editline = -ledit

SOURCES := $(sort $(shell find csrc -name '*.c'))
OBJECTS = $(SOURCES:%.c=$(BUILD)/obj/%.o)
ARCHIVE = $(BUILD)/libepd.a

.PHONY: all install clean
.SECONDARY:

all: $(MODULES) $(BUILD)/epaper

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
	@$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed $(LIBS_$*) -lm

$(BUILD)/epaper: mk/epaper.in
	@mkdir -p $(@D)
	@sed 's|@ROOT@|$(CURDIR)|; s|@BUILD@|$(abspath $(BUILD))|; s|@LUA@|$(LUA)|' $< > $@
	@chmod +x $@

# The REPL's help() reads the reference manual, so that is installed too.
install: $(MODULES)
	install -d "$(LIBDIR)/epaper/private" "$(LUADIR)/epaper/private/manual"
	install -m 644 $(MODULES) "$(LIBDIR)/epaper/private"
	cp -R lua/epaper "$(LUADIR)"
	install -m 644 docs/reference/*.md "$(LUADIR)/epaper/private/manual"

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d)
include $(wildcard mk/*.mk)
