/* The six modules, from the guides' tables. */
#include <string.h>

#include "sim/tcm/module.h"

#define TYPE(number) (1U << (number))

static const epd_tcm_timing p441 = {6000, 7000, 25000, 30000, 2000, 8000};
static const epd_tcm_timing p74 = {6000, 11000, 5000, 21000, 2000, 8000};
static const epd_tcm_timing p102 = {4000, 1000, 10000, 12400, 1500, 1000000};
static const epd_tcm_timing second_small = {2670, 2400, 14500, 255000, 0, 1000000};
static const epd_tcm_timing second_large = {50, 50, 3800, 12400, 0, 1000000};

static const epd_tcm_variant variants[] = {
    {
        .panel = "tcm-p441",
        .device = "MpicoSys TC-P441-230_v1.0",
        .firmware = "MpicoSys TC-P441-230_fD_BIN",
        .generation = 1,
        .width = 400,
        .height = 300,
        .version = {0xD0, 0xA5, 0x00, 0x03, 0, 0, 0, 0, 0x33, 0x01, 0x03},
        .slot_size = 16384,
        .slots = 1,
        .types = TYPE(0) | TYPE(2),
        .timing = &p441,
        .startup_us = 20000,
        .refresh = {4.6, 3.7, 2.5, 1.5, 1.4, 1.3, 1.1, 1.1, 1.1, 1.1},
    },
    {
        .panel = "tcm-p74",
        .device = "MpicoSys TC-P74-230_v1.0",
        .firmware = "MpicoSys TC-P74-230_fC_BIN",
        .generation = 1,
        .width = 480,
        .height = 800,
        .version = {0xD0, 0xAA, 0x00, 0x01, 0, 0, 0, 0, 0x3A, 0x01, 0x03},
        .slot_size = 49152,
        .slots = 1,
        .types = TYPE(4),
        .timing = &p74,
        .startup_us = 20000,
        .refresh = {5.3, 4.2, 2.8, 1.4, 1.5, 1.7, 1.7, 1.6, 1.6, 1.6},
    },
    {
        .panel = "tcm-p102",
        .device = "MpicoSys TC-P102-220_v1.1",
        .firmware = "MpicoSys TC-P102-220_fG_BIN",
        .generation = 1,
        .width = 1024,
        .height = 1280,
        .version = {0xD0, 0xAC, 0x01, 0x06, 0, 0, 0, 0, 0x3D, 0x01, 0x00},
        .slot_size = 167936,
        .slots = 1,
        .types = TYPE(0),
        .timing = &p102,
        .startup_us = 20000,
        .refresh = {5.3, 3.8, 2.9, 2.7, 2.6, 2.6, 2.3, 2.0, 2.1, 2.1},
    },
    {
        .panel = "tcm2-p441",
        .device = "MpicoSys TC2-P441-231_v1.1",
        .firmware = "MpicoSys TC2-P441-231_fB_BIN",
        .generation = 2,
        .width = 400,
        .height = 300,
        .version = {0xD0, 0xAE, 0x01, 0, 0, 0, 0, 0, 0x33, 0x10, 0x04},
        .slot_size = 16384,
        .slots = 16,
        .stored_type = 2,
        .types = TYPE(0) | TYPE(2),
        .timing = &second_small,
        .startup_us = 71500,
        .refresh = {9.7, 3.0, 3.5, 1.3, 6.3, 2.1},
    },
    {
        .panel = "tcm2-p74",
        .device = "MpicoSys TC2-P74-231_v1.0",
        .firmware = "MpicoSys TC2-P74-231_fA_BIN",
        .generation = 2,
        .width = 480,
        .height = 800,
        .version = {0xD0, 0xB1, 0x00, 0, 0, 0, 0, 0, 0x3A, 0x10, 0x04},
        .slot_size = 49152,
        .slots = 16,
        .stored_type = 4,
        .types = TYPE(0) | TYPE(4),
        .timing = &second_small,
        .startup_us = 74200,
        .refresh = {8.0, 3.3, 2.5, 1.6, 4.3, 2.5},
    },
    {
        .panel = "tcm2-p102",
        .device = "MpicoSys TC2-P102-231_v1.2",
        .firmware = "MpicoSys TC2-P102-231_fC_BIN",
        .generation = 2,
        .width = 1024,
        .height = 1280,
        .version = {0xD0, 0xAF, 0x02, 0, 0, 0, 0, 0, 0x3D, 0x20, 0x04},
        .slot_size = 167936,
        .slots = 3,
        .stored_type = 0,
        .types = TYPE(0),
        .timing = &second_large,
        .startup_us = 33000,
        .refresh = {6.8, 2.7, 2.4, 1.3, 4.1, 2.1},
    },
};

const epd_tcm_variant *epd_tcm_variant_of(const epd_wire *wire)
{
    return &variants[wire->variant];
}

bool epd_tcm_knows(const char *panel, epd_wire *wire)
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
