#include "driver/cog/chip.h"

#include <string.h>

enum { ROW_SELECTED = 3, SLOTS_PER_BYTE = 4, MOST_FRAMES_PER_LINE = 6, LINES_PER_BATCH = 32 };

/* Two bits a slot, the first in the top of the byte. */
static uint8_t *pack_run(const epd_cog_run *run, const uint8_t *codes, int count, uint8_t *out)
{
    int at = run->first < 0 ? count + run->first : run->first;
    while (at >= 0 && at < count) {
        int byte = 0;
        for (int slot = 0; slot < SLOTS_PER_BYTE; slot++, at += run->step)
            byte = byte << 2 | codes[at];
        *out++ = (uint8_t)byte;
    }
    return out;
}

static void encode_line(epd_panel *panel, int y, const uint8_t *codes, uint8_t border,
                        uint8_t *line)
{
    epd_cog *cog = panel->state;
    uint8_t scan[COG_MAX_HEIGHT] = {0}, *out = line;
    if (y != COG_NO_ROW)
        scan[y] = ROW_SELECTED;
    *out++ = COG_WRITE;
    for (const epd_cog_run *run = cog->layout; run->what != COG_END; run++)
        if (run->what == COG_PIXELS)
            out = pack_run(run, codes, panel->type.width, out);
        else if (run->what == COG_SCAN)
            out = pack_run(run, scan, panel->type.height, out);
        else
            *out++ = border;
    cog->line_length = (size_t)(out - line);
}

void epd_cog_encode_plain(epd_panel *panel, int y, uint8_t code, uint8_t border, uint8_t *line)
{
    uint8_t codes[COG_MAX_WIDTH];
    memset(codes, code, sizeof codes);
    encode_line(panel, y, codes, border, line);
}

static bool is_black(const epd_image *picture, int x, int y)
{
    return picture && epd_image_row(picture, y)[x] == EPD_BLACK;
}

void epd_cog_encode(epd_panel *panel, const epd_cog_frame *frame)
{
    epd_cog *cog = panel->state;
    uint8_t codes[COG_MAX_WIDTH] = {0};
    for (int y = 0; y < panel->type.height; y++) {
        for (int x = 0; x < panel->type.width; x++) {
            bool is_kept = frame->old && is_black(frame->old, x, y) == is_black(frame->new, x, y);
            codes[x] = is_kept                          ? COG_NOTHING
                       : is_black(frame->picture, x, y) ? frame->black
                                                        : frame->white;
        }
        encode_line(panel, y, codes, frame->border, cog->lines[y]);
    }
}

/* Many lines go to the link at once, which is what keeps the system calls few. */
bool epd_cog_send(epd_panel *panel, const uint8_t *const *lines, size_t count, epd_error *err)
{
    const epd_cog *cog = panel->state;
    const uint8_t at_level[] = {COG_INDEX, COG_LEVEL}, at_line[] = {COG_INDEX, COG_LINE},
                  at_output[] = {COG_INDEX, COG_OUTPUT};
    const uint8_t level[] = {COG_WRITE, epd_cog_traits_of(panel)->size->level},
                  output[] = {COG_WRITE, cog->output};
    epd_segment frames[LINES_PER_BATCH * MOST_FRAMES_PER_LINE];
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        if (cog->writes_level) {
            frames[used++] = (epd_segment){.tx = at_level, .length = sizeof at_level};
            frames[used++] = (epd_segment){.tx = level, .length = sizeof level};
        }
        frames[used++] = (epd_segment){.tx = at_line, .length = sizeof at_line};
        frames[used++] = (epd_segment){.tx = lines[i], .length = cog->line_length};
        frames[used++] = (epd_segment){.tx = at_output, .length = sizeof at_output};
        frames[used++] = (epd_segment){.tx = output, .length = sizeof output};
        if ((i + 1) % LINES_PER_BATCH == 0 || i + 1 == count) {
            if (!epd_link_transfer(panel->link, frames, used, err))
                return false;
            used = 0;
        }
    }
    return true;
}

bool epd_cog_repeat(epd_panel *panel, const epd_cog_frame *frame, epd_time duration, bool upwards,
                    epd_error *err)
{
    const epd_cog *cog = panel->state;
    const uint8_t *lines[COG_MAX_HEIGHT];
    int height = panel->type.height;
    epd_cog_encode(panel, frame);
    for (int i = 0; i < height; i++)
        lines[i] = cog->lines[upwards ? height - 1 - i : i];
    epd_time end = epd_link_now(panel->link) + duration;
    do {
        if (!epd_cog_send(panel, lines, (size_t)height, err))
            return false;
    } while (epd_link_now(panel->link) < end);
    return true;
}

bool epd_cog_nothing_frame(epd_panel *panel, uint8_t border, epd_error *err)
{
    const epd_cog *cog = panel->state;
    return epd_cog_repeat(panel, &(epd_cog_frame){.white = cog->rest_code, .border = border}, 0,
                          false, err);
}

bool epd_cog_dummy_line(epd_panel *panel, uint8_t border, epd_error *err)
{
    const epd_cog *cog = panel->state;
    uint8_t line[COG_MAX_LINE];
    epd_cog_encode_plain(panel, COG_NO_ROW, cog->rest_code, border, line);
    return epd_cog_send(panel, (const uint8_t *[]){line}, 1, err);
}
