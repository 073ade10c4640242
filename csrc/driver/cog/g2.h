/* What the two films of generation 2 share. */
#ifndef EPD_DRIVER_COG_G2_H
#define EPD_DRIVER_COG_G2_H

#include "driver/cog/chip.h"

enum { COG_G2_FASTEST = 20000000 };

extern const epd_role epd_cog2_roles[];
extern const epd_cog_run epd_cog2_border_first[], epd_cog2_border_last[];

void epd_cog2_set_defaults(epd_panel *panel);

/* `output` is what register 02 gets once the pumps are up. */
bool epd_cog2_power_on(epd_panel *panel, epd_purpose purpose, uint8_t output, epd_error *err);

/* Gives whether the charge pump has reached its voltage. */
bool epd_cog2_read_pump(epd_link *link, bool *is_up, epd_error *err);

#endif
