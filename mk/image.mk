# The programs that the image specs run.
IMAGE_CHECKS = $(BUILD)/kernels_check $(BUILD)/allocation_check

test-tools: $(IMAGE_CHECKS)

$(BUILD)/allocation_check: WRAPS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc

$(IMAGE_CHECKS): $(BUILD)/%: $(BUILD)/obj/spec/image/%.o $(ARCHIVE)
	@echo "  LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $(WRAPS) -o $@ $^ -Wl,--as-needed $(LIBS_core) -lm

-include $(IMAGE_CHECKS:$(BUILD)/%=$(BUILD)/obj/spec/image/%.d)
