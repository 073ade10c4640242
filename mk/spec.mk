# The specs' own C: the Linux rig (see spec/rig/rig.h), two Lua modules and three programs.
RIG_SOURCES = $(filter-out spec/rig/control.c,$(wildcard spec/rig/*.c))
SPEC_LIBRARIES = $(BUILD)/rig.so $(BUILD)/lib/rig_control.so $(BUILD)/lib/host_program.so
STARVED_PROGRAMS = $(BUILD)/allocation_check $(BUILD)/starved_update
SPEC_PROGRAMS = $(BUILD)/kernels_check $(STARVED_PROGRAMS)

test-tools: $(SPEC_LIBRARIES) $(SPEC_PROGRAMS)

$(BUILD)/rig.so: $(RIG_SOURCES:%.c=$(BUILD)/obj/%.o)
$(BUILD)/lib/rig_control.so: $(BUILD)/obj/spec/rig/control.o
$(BUILD)/lib/host_program.so: $(BUILD)/obj/spec/faults/host_program.o
$(BUILD)/kernels_check: $(BUILD)/obj/spec/image/kernels_check.o
$(BUILD)/allocation_check: $(BUILD)/obj/spec/image/allocation_check.o
$(BUILD)/starved_update: $(BUILD)/obj/spec/faults/starved_update.o

$(BUILD)/obj/spec/%.o: INCLUDES += -I.
$(SPEC_LIBRARIES): KIND = -shared
$(STARVED_PROGRAMS): KIND = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc

$(SPEC_LIBRARIES) $(SPEC_PROGRAMS): $(ARCHIVE)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(CC) $(KIND) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(ARCHIVE) -Wl,--as-needed $(call libs_of,core) -lm

-include $(wildcard $(BUILD)/obj/spec/*/*.d)
