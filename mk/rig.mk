# The Linux rig (see spec/rig/rig.h), and the specs' own C modules.
RIG_SOURCES = $(filter-out spec/rig/control.c,$(wildcard spec/rig/*.c))

$(BUILD)/obj/spec/rig/%.o: INCLUDES += -I.

$(BUILD)/rig.so: $(RIG_SOURCES:%.c=$(BUILD)/obj/%.o) $(ARCHIVE)
	@echo "  LD $@"
	@$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^ -lm

SPEC_MODULES = $(BUILD)/lib/rig_control.so $(BUILD)/lib/host_program.so

$(BUILD)/lib/rig_control.so: $(BUILD)/obj/spec/rig/control.o
$(BUILD)/lib/host_program.so: $(BUILD)/obj/spec/faults/host_program.o

$(SPEC_MODULES): $(ARCHIVE)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(ARCHIVE) -lm

test-tools: $(BUILD)/rig.so $(SPEC_MODULES)

-include $(wildcard $(BUILD)/obj/spec/rig/*.d)
