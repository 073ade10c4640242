/* The picture memory of a generation 2 module. */
#ifndef EPD_DRIVER_TCM_SLOTS_H
#define EPD_DRIVER_TCM_SLOTS_H

#include "driver/tcm/module.h"

enum { TCM_AUTOMATIC_SLOT = 0, TCM_SLOT_ON_DISPLAY = -1 };

typedef struct {
    int stored_type;        /* the pixel format that it keeps, and takes its checksum over */
    bool region_names_slot; /* P2 of ImageUploadSetROI */
} epd_tcm2_traits;

typedef struct {
    epd_tcm module;
    int transition; /* of partial updates; an index into epd_tcm2_transitions, from "flashless" */
    bool verify, block_driving;
} epd_tcm2;

extern const char *const epd_tcm2_transitions[];
extern const epd_step epd_tcm2_steps[];

bool epd_tcm2_display(epd_panel *panel, int slot, int transition, epd_error *err);

/* A region's x and width are multiples of 8. It must be erased, and overlap no earlier one. */
bool epd_tcm2_set_region(epd_panel *panel, int slot, epd_box region, epd_error *err);
bool epd_tcm2_copy(epd_panel *panel, int slot, int source, epd_box region, epd_error *err);

/* `part` of the picture goes to `x`, `y`. */
bool epd_tcm2_write_region(epd_panel *panel, int slot, const epd_image *picture, epd_box part,
                           int x, int y, epd_error *err);

bool epd_tcm2_checksum(epd_panel *panel, int slot, int *checksum, epd_error *err);
bool epd_tcm2_read(epd_panel *panel, int slot, epd_image *picture, epd_error *err);

/* Fails with EPD_E_CONTROLLER unless the slot holds `picture`, whose stored form is `file`. */
bool epd_tcm2_verify(epd_panel *panel, int slot, const epd_image *picture, epd_bytes file,
                     epd_error *err);

#endif
