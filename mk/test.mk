# Other makefiles add the programs and libraries that their specs need to `test-tools`.
.PHONY: test test-tools specs sanitize

test: specs

test-tools: all

# Debian's busted starts with whichever Lua is the default, so name the interpreter.
specs: test-tools
	@EPAPER_BUILD="$(abspath $(BUILD))" \
	LUA_PATH_5_4="$(CURDIR)/lua/?.lua;$(CURDIR)/lua/?/init.lua;$(CURDIR)/?.lua;;" \
	LUA_CPATH_5_4="$(abspath $(BUILD))/lib/?.so;;" \
	$(TEST_ENVIRONMENT) $(LUA) "$$(command -v busted)" $(SPECS)

# The interpreter is not instrumented, so the sanitizer's runtime has to be loaded ahead of it.
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
sanitize:
	@$(MAKE) --no-print-directory specs BUILD=build/sanitize CFLAGS="-O1 -g $(SANITIZERS)" \
	TEST_ENVIRONMENT="LD_PRELOAD=$$($(CC) -print-file-name=libasan.so) EPAPER_SANITIZED=1 \
	ASAN_OPTIONS=detect_leaks=1:allocator_may_return_null=1:verify_asan_link_order=0 \
	LSAN_OPTIONS=suppressions=$(CURDIR)/spec/support/leaks.supp:print_suppressions=0"
