/* Power, BUSY and the timing of frames. */
#include <string.h>

#include "sim/tcm/module.h"

enum { BUSY, ENABLE };
enum { SHORTEST_BIT_NS = 333 };

#define SUPPLY_RISE_TIME EPD_MS(3) /* BUSY is still high then, though nothing listens */
#define ERRATUM_TIME EPD_MS(1)

static const epd_tcm_variant variants[] = {
    {"tcm-p441",
     "MpicoSys TC-P441-230_v1.0",
     "MpicoSys TC-P441-230_fD_BIN",
     1,
     400,
     300,
     {0xD0, 0xA5, 0x00, 0x03, 0, 0, 0, 0, 0x33, 0x01, 0x03},
     16384,
     1,
     0,
     1 << 0 | 1 << 2,
     6000,
     7000,
     25000,
     30000,
     2000,
     8000,
     20000,
     {4.6, 3.7, 2.5, 1.5, 1.4, 1.3, 1.1, 1.1, 1.1, 1.1}},
    {"tcm-p74",
     "MpicoSys TC-P74-230_v1.0",
     "MpicoSys TC-P74-230_fC_BIN",
     1,
     480,
     800,
     {0xD0, 0xAA, 0x00, 0x01, 0, 0, 0, 0, 0x3A, 0x01, 0x03},
     49152,
     1,
     0,
     1 << 4,
     6000,
     11000,
     5000,
     21000,
     2000,
     8000,
     20000,
     {5.3, 4.2, 2.8, 1.4, 1.5, 1.7, 1.7, 1.6, 1.6, 1.6}},
    {"tcm-p102",
     "MpicoSys TC-P102-220_v1.1",
     "MpicoSys TC-P102-220_fG_BIN",
     1,
     1024,
     1280,
     {0xD0, 0xAC, 0x01, 0x06, 0, 0, 0, 0, 0x3D, 0x01, 0x00},
     167936,
     1,
     0,
     1 << 0,
     4000,
     1000,
     10000,
     12400,
     1500,
     1000000,
     20000,
     {5.3, 3.8, 2.9, 2.7, 2.6, 2.6, 2.3, 2.0, 2.1, 2.1}},
    {"tcm2-p441",
     "MpicoSys TC2-P441-231_v1.1",
     "MpicoSys TC2-P441-231_fB_BIN",
     2,
     400,
     300,
     {0xD0, 0xAE, 0x01, 0, 0, 0, 0, 0, 0x33, 0x10, 0x04},
     16384,
     16,
     2,
     1 << 0 | 1 << 2,
     2670,
     2400,
     14500,
     255000,
     0,
     1000000,
     71500,
     {9.7, 3.0, 3.5, 1.3, 6.3, 2.1}},
    {"tcm2-p74",
     "MpicoSys TC2-P74-231_v1.0",
     "MpicoSys TC2-P74-231_fA_BIN",
     2,
     480,
     800,
     {0xD0, 0xB1, 0x00, 0, 0, 0, 0, 0, 0x3A, 0x10, 0x04},
     49152,
     16,
     4,
     1 << 0 | 1 << 4,
     2670,
     2400,
     14500,
     255000,
     0,
     1000000,
     74200,
     {8.0, 3.3, 2.5, 1.6, 4.3, 2.5}},
    {"tcm2-p102",
     "MpicoSys TC2-P102-231_v1.2",
     "MpicoSys TC2-P102-231_fC_BIN",
     2,
     1024,
     1280,
     {0xD0, 0xAF, 0x02, 0, 0, 0, 0, 0, 0x3D, 0x20, 0x04},
     167936,
     3,
     0,
     1 << 0,
     50,
     50,
     3800,
     12400,
     0,
     1000000,
     33000,
     {6.8, 2.7, 2.4, 1.3, 4.1, 2.1}},
};

const epd_tcm_variant *epd_tcm_variant_of(const epd_wire *wire)
{
    return &variants[wire->variant];
}

static bool knows(const char *panel, epd_wire *wire)
{
    for (wire->variant = 0; wire->variant < (int)EPD_COUNT(variants); wire->variant++) {
        const epd_tcm_variant *variant = epd_tcm_variant_of(wire);
        wire->width = variant->width;
        wire->height = variant->height;
        if (strcmp(variant->panel, panel) == 0)
            return true;
    }
    return false;
}

static const char *const *roles(const epd_wire *wire)
{
    static const char *const names[] = {"busy", "enable", NULL};
    (void)wire;
    return names;
}

static void start(epd_wire *wire)
{
    epd_tcm_module *module = epd_wire_state(wire);
    wire->levels = 1U << ENABLE;
    module->slot_count = epd_tcm_variant_of(wire)->slots;
    for (int i = 0; i < TCM_MAX_SLOTS; i++)
        module->history[i] = i < module->slot_count ? module->slot_count - 1 - i : i;
    module->written_slot = module->refreshing_slot = module->erased_slot = -1;
    module->busy_until = module->answer_read_at = -EPD_S(1);
}

static bool is_enabled(const epd_wire *wire)
{
    return !epd_wire_has(wire, ENABLE) || !epd_wire_level(wire, ENABLE);
}

/* A module whose enable pin is tied low is no fault of the host's. */
static bool is_powered(epd_wire *wire)
{
    return epd_wire_has(wire, ENABLE) && is_enabled(wire);
}

static void settle(epd_wire *wire)
{
    epd_tcm_module *module = epd_wire_state(wire);
    if (wire->now < module->busy_until)
        return;
    module->is_starting = false;
    if (module->refreshing_slot >= 0)
        epd_tcm_paint(wire, module->refreshing_slot);
    module->refreshing_slot = -1;
}

static void pin(epd_wire *wire, int role)
{
    enum { HALF_DRIVEN = 128 };
    epd_tcm_module *module = epd_wire_state(wire);
    if (role != ENABLE)
        return;
    if (module->refreshing_slot >= 0) {
        epd_wire_violate(wire, "disabled-during-refresh",
                         "the power went before the refresh ended");
        memset(epd_wire_pixels(wire), HALF_DRIVEN, (size_t)wire->width * (size_t)wire->height);
    }
    epd_tcm_rewind(module);
    module->refreshing_slot = -1;
    module->answer_length = 0;
    module->is_starting = module->is_deaf = true;
    module->busy_from = wire->now + SUPPLY_RISE_TIME;
    module->busy_until =
        wire->now + (wire->replaying ? SUPPLY_RISE_TIME + EPD_MS(1)
                                     : EPD_US(epd_tcm_variant_of(wire)->startup_us));
}

static bool busy(epd_wire *wire, epd_time *until)
{
    const epd_tcm_module *module = epd_wire_state(wire);
    if (!is_enabled(wire) || wire->now >= module->busy_until)
        return true;
    *until = wire->now < module->busy_from ? module->busy_from : module->busy_until;
    return wire->now < module->busy_from;
}

static void saw_busy(epd_wire *wire, bool level)
{
    epd_tcm_module *module = epd_wire_state(wire);
    if (!level)
        module->busy_until = EPD_NEVER;
    else if (wire->now >= module->busy_from || module->busy_until == EPD_NEVER)
        module->busy_until = EPD_MIN(module->busy_until, wire->now);
    settle(wire);
}

static void begin_frame(epd_wire *wire, epd_tcm_module *module)
{
    const epd_tcm_variant *variant = epd_tcm_variant_of(wire);
    module->selected_at = wire->now;
    module->frame_length = 0;
    module->is_deaf = wire->now < module->busy_until;
    if (module->is_deaf)
        epd_wire_violate(wire, module->is_starting ? "not-started" : "selected-while-busy",
                         "a frame began %s, and is lost",
                         module->is_starting ? "before start-up had ended"
                                             : "while the module was busy");
    else if (!wire->replaying)
        epd_wire_require_wait(wire, "selected-too-soon", "the pause after BUSY", module->busy_until,
                              variant->ready_to_select_ns);
    if (variant->generation == 2 && strstr(variant->device, "v1.1"))
        epd_wire_require_wait(wire, "erratum-pause", "the pause after an answer",
                              module->answer_read_at, ERRATUM_TIME);
}

static void end_read(epd_wire *wire, epd_tcm_module *module)
{
    if (module->answer_was_cut)
        epd_wire_violate(wire, "split-read", "an answer was read in pieces, which loses the rest");
    module->answer_was_cut = module->frame_length < module->answer_length;
    if (module->answer_length > 0)
        module->answer_read_at = wire->now;
    module->answer_length = 0;
}

static void end_frame(epd_wire *wire, epd_tcm_module *module)
{
    const epd_tcm_variant *variant = epd_tcm_variant_of(wire);
    if (module->is_deaf || module->frame_length == 0)
        return;
    epd_wire_require_wait(wire, "select-lag", "the pause from the clock to chip select",
                          module->clock_stopped_at, variant->lag_ns);
    epd_time work = 0;
    if (module->frame[0] == 0) {
        end_read(wire, module);
    } else {
        module->answer_was_cut = false;
        work = epd_tcm_execute(wire);
    }
    module->busy_from = wire->now + variant->busy_delay_ns;
    module->busy_until = module->busy_from + EPD_MAX(work, variant->least_busy_ns);
}

static void on_select(epd_wire *wire)
{
    if (is_enabled(wire))
        (wire->selected ? begin_frame : end_frame)(wire, epd_wire_state(wire));
}

static uint8_t exchange(epd_wire *wire, uint8_t byte)
{
    epd_tcm_module *module = epd_wire_state(wire);
    const epd_tcm_variant *variant = epd_tcm_variant_of(wire);
    if (!is_enabled(wire) || module->is_deaf)
        return 0;
    if (module->frame_length == 0)
        epd_wire_require_wait(wire, "select-lead", "the pause from chip select to the clock",
                              module->selected_at, variant->lead_ns);
    epd_wire_require_mode(wire, 3);
    epd_wire_require_bit_time(wire, SHORTEST_BIT_NS, variant->longest_bit_ns);
    module->clock_stopped_at = wire->now + 8 * wire->bit_time;
    int at = module->frame_length;
    if (at < TCM_FRAME_SIZE)
        module->frame[module->frame_length++] = byte;
    return at < module->answer_length ? module->answer[at] : 0;
}

const epd_model epd_tcm_model = {
    .knows = knows,
    .roles = roles,
    .options =
        (const epd_field[]){
            {EPD_FIELD(CHOICE, epd_tcm_module, checksum),
             .choices = (const char *const[]){"with-header", "without-header", "other", NULL}},
            {0},
        },
    .state_size = sizeof(epd_tcm_module),
    .start = start,
    .settle = settle,
    .is_powered = is_powered,
    .select = on_select,
    .exchange = exchange,
    .pin = pin,
    .busy = busy,
    .saw_busy = saw_busy,
};
