STYLUA ?= stylua
C_FILES ?= $(shell find csrc spec -name '*.[ch]')
# What a release wrote stays as it was.
LUA_FILES ?= $(shell find lua types spec examples -name '*.lua' -not -path 'spec/released/*/*') bin/epaper

# clang-tidy has no kernel headers for this; `make kernel-check` compiles it with -Werror.
KERNEL_MODULE = spec/kernel/module/%

.PHONY: lint format

lint:
	clang-format --dry-run --Werror $(C_FILES)
	$(STYLUA) --check $(LUA_FILES)
	luacheck --quiet $(LUA_FILES)
	@echo clang-tidy
	@printf '%s\n' $(filter-out $(KERNEL_MODULE),$(filter %.c,$(C_FILES))) | xargs -r -P "$$(nproc)" -I {} \
	clang-tidy --quiet {} -- $(LANGUAGE) $(INCLUDES) -I. -fno-caret-diagnostics

format:
	@clang-format -i $(C_FILES)
	@$(STYLUA) $(LUA_FILES)
