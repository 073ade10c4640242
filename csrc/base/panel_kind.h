/* Which panel is meant: all that a driver tells a simulator. */
#ifndef EPD_BASE_PANEL_KIND_H
#define EPD_BASE_PANEL_KIND_H

enum { EPD_NOTE_SIZE = 64, EPD_PANEL_NAME_SIZE = 48 };

typedef struct {
    char model[EPD_PANEL_NAME_SIZE];
    /* Zero, unless a user's description may give that model another glass. */
    int width, height;
    unsigned colored_inks; /* a bit for each epd_ink */
} epd_panel_kind;

#endif
