# make install      LUAROCKS_FLAGS=--local installs for one user
# make rock         packs the last commit as a source rock, in a folder that is a rock server
# make rock-check   installs from the checkout and from that server, and uses the results
VERSION = $(shell sed -n 's/^  version = "\(.*\)",$$/\1/p' lua/epaper/init.lua)
LUAROCKS = luarocks --lua-version 5.4
ROCKSPEC = rockspec/epaper-scm-1.rockspec

.PHONY: install install-files rock rock-check

AS_OWNER = $(if $(LUAROCKS_FLAGS)$(filter 0,$(shell id -u)),,sudo )

# The make inside luarocks sees none of our variables but these.
PLACES = $(foreach name,$(LIBRARIES),$(foreach kind,DIR INCDIR LIBDIR,\
	$(if $($(name)_$(kind)),$(name)_$(kind)=$($(name)_$(kind)))))

install:
	@mk/packages build rock
	$(AS_OWNER)env MAKEFLAGS=-j$$(nproc) $(LUAROCKS) $(LUAROCKS_FLAGS) make $(ROCKSPEC) $(strip $(PLACES))
	@$(AS_OWNER)mk/install-extras "$$($(LUAROCKS) $(LUAROCKS_FLAGS) config deploy_bin_dir)"
	@$(if $(LUAROCKS_FLAGS),echo 'To find it$(comma) add this to your profile: eval "$$($(LUAROCKS) path)"')

# What the rockspec calls. The REPL's help() reads the reference manual, so that goes along.
install-files: modules
	install -d "$(LIBDIR)/epaper/private" "$(LUADIR)/epaper/cli/manual" "$(BINDIR)"
	install -m 644 $(MODULES) "$(LIBDIR)/epaper/private"
	cp -R lua/epaper "$(LUADIR)"
	install -m 644 NOTICE "$(LUADIR)/epaper/panels/described"
	install -m 644 docs/reference/*.md "$(LUADIR)/epaper/cli/manual"
	sed '1s|.*|#!$(LUA)|' bin/epaper > "$(BINDIR)/epaper"
	chmod 755 "$(BINDIR)/epaper"
	rm -rf $(BUILD)

rock:
	@mk/packages rock
	@rm -rf $(BUILD)/rocks && mkdir -p $(BUILD)/rocks
	git archive --prefix=epaper-$(VERSION)/ -o $(BUILD)/rocks/epaper-$(VERSION).tar.gz HEAD
	cp rockspec/epaper-$(VERSION)-1.rockspec $(BUILD)/rocks
	cd $(BUILD)/rocks && zip -qm epaper-$(VERSION)-1.src.rock *.rockspec *.tar.gz
	luarocks-admin --lua-version 5.4 make_manifest $(BUILD)/rocks >/dev/null
	@echo "Install it with: $(LUAROCKS) install --only-server $(abspath $(BUILD))/rocks epaper"

rock-check:
	@mk/packages build rock
	spec/rock/check
