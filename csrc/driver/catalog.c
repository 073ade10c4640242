#include "driver/catalog.h"

#include <string.h>

extern const epd_driver epd_tcm_driver, epd_tcm2_driver, epd_small_tcon_driver,
    epd_large_tcon_driver, epd_cog_driver, epd_cog2_driver, epd_cog2_v230_driver, epd_usb_driver;

const epd_driver *const epd_drivers[] = {
    &epd_tcm_driver,        &epd_tcm2_driver, &epd_small_tcon_driver,
    &epd_large_tcon_driver, &epd_cog_driver,  &epd_cog2_driver,
    &epd_cog2_v230_driver,  &epd_usb_driver,  NULL,
};

const epd_driver *epd_catalog_find(const char *name, epd_panel_type *type, epd_error *err)
{
    char names[512];
    epd_text list = EPD_TEXT(names);
    for (const epd_driver *const *driver = epd_drivers; *driver; driver++) {
        for (const epd_panel_type *row = (*driver)->panels; row->width; row++) {
            if (strcmp(row->name, name) == 0) {
                *type = *row;
                return *driver;
            }
            epd_text_add_item(&list, row->name);
        }
        if ((*driver)->parse_name && (*driver)->parse_name(name, type))
            return *driver;
    }
    epd_error_set(err, EPD_E_ARGUMENT,
                  "unknown panel \"%.40s\"; the panels are %s, and usb-WxH up to 2200x1650", name,
                  names);
    return NULL;
}
