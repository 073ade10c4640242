/* What is remembered of a real display between runs. docs/safety.md defines the file. */
#ifndef EPD_DRIVER_RECORD_H
#define EPD_DRIVER_RECORD_H

#include <limits.h>

#include "base/panel_kind.h"
#include "image/image.h"

enum { EPD_BOOT_SIZE = 40 };

typedef struct {
    char panel[EPD_PANEL_NAME_SIZE];
    uint32_t setup;           /* a hash of the wiring and options that the picture was shown with */
    bool powered;             /* set while a run is under way, so it outlives only a crash */
    int partials;             /* updates since the last full one */
    char note[EPD_NOTE_SIZE]; /* the driver's */
    char boot[EPD_BOOT_SIZE]; /* that wrote it, where a reboot can bring back an older record */
    epd_image picture;        /* empty if the glass is unknown */
} epd_record;

#define EPD_HASH_START 2166136261u
uint32_t epd_hash(uint32_t hash, const void *data, size_t length);

const char *epd_home_folder(void);
void epd_record_folder(char folder[PATH_MAX]);

/* `display` is a link's identity. A missing file gives an empty record. */
bool epd_record_load(const char *display, epd_record *record, epd_error *err);
bool epd_record_save(const char *display, const epd_record *record, epd_error *err);

/* Succeeds if no record is left. */
bool epd_record_remove(const char *display, epd_error *err);

bool epd_record_parse(epd_bytes file, epd_record *record, epd_error *err);

#endif
