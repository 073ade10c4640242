#include "driver/driver.h"

#include <stdarg.h>
#include <stdio.h>

#include "image/transform.h"

const char *const epd_mode_names[] = {"full", "fast", "partial", "grey", NULL};

void epd_panel_warn(epd_panel *panel, const char *format, ...)
{
    if (panel->warning_count == EPD_MAX_WARNINGS)
        return;
    epd_error *warning = &panel->warnings[panel->warning_count++];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

static bool report(epd_panel *panel, int done, int total, bool is_refreshing, epd_error *err)
{
    return !panel->report_progress ||
           panel->report_progress(panel->progress_context, done, total, is_refreshing) ||
           epd_fail(err, EPD_E_INTERRUPTED, "the progress callback failed");
}

bool epd_panel_progress(epd_panel *panel, int done, int total, epd_error *err)
{
    return report(panel, done, total, false, err);
}

bool epd_panel_refresh_progress(epd_panel *panel, int done, int total, epd_error *err)
{
    return report(panel, done, total, true, err);
}

const char *epd_panel_note(epd_panel *panel)
{
    return panel->note;
}

void epd_panel_set_note(epd_panel *panel, const char *note)
{
    snprintf(panel->note, EPD_NOTE_SIZE, "%s", note);
}

bool epd_panel_fit(const epd_panel *panel, const epd_image *source,
                   const epd_picture_options *options, epd_image *out, epd_error *err)
{
    const epd_panel_type *type = &panel->type;
    bool is_sideways = panel->rotate % 2 != 0;
    epd_picture_options for_panel = *options;
    for_panel.palette = type->palette;
    if (!epd_image_prepare(out, source, is_sideways ? type->height : type->width,
                           is_sideways ? type->width : type->height, type->levels, &for_panel, err))
        return false;
    bool ok = epd_image_reorient(out, epd_turn(panel->rotate), err);
    if (!ok)
        epd_image_free(out);
    return ok;
}
