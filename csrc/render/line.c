#include "render/line.h"

/* No line is drawn this far out; stopping here keeps every sum within an int. */
enum { FARTHEST = 1 << 28, MAX_EMS = 16 };

/* Small one-bit letters run together unless a white pixel is kept between them. */
enum { LARGEST_CRAMPED = 16, NARROWEST_SPACE = 3 };

typedef const epd_shaped_glyph *glyph_ref;

static epd_glyph_key key_of(const epd_type *type, glyph_ref glyph)
{
    return (epd_glyph_key){glyph->face, glyph->id, type->size, type->smooth};
}

/* Rounds only from three quarters, so that slight kerning does not make small letters touch. */
static int to_pixels(const epd_type *type, glyph_ref glyph, int32_t units)
{
    if (units == 0)
        return 0;
    int em = glyph->face->units_per_em;
    int64_t scaled = (int64_t)EPD_MAX(EPD_MIN(units, MAX_EMS * em), -MAX_EMS * em) * type->size;
    return (int)((scaled + (units < 0 ? -em / 4 : em / 2)) / em);
}

bool epd_extent_add(epd_extent *extent, const epd_type *type, glyph_ref glyph, epd_error *err)
{
    epd_glyph_key key = key_of(type, glyph);
    epd_glyph_metrics metrics;
    if (!epd_glyph_measure(&type->setter->glyphs, &key, &metrics, err))
        return false;
    bool has_ink = metrics.left < metrics.right && !glyph->is_space;
    bool is_first_ink = extent->left == extent->right;
    if (!type->smooth && type->size <= LARGEST_CRAMPED && glyph->advances) {
        if (glyph->is_space)
            metrics.advance = EPD_MAX(metrics.advance, NARROWEST_SPACE);
        else if (has_ink && !is_first_ink && glyph->stands_apart)
            extent->advance =
                EPD_MAX(extent->advance, extent->right + 1 - EPD_MAX(metrics.left, 0));
    }
    int x = extent->last_x = extent->advance + to_pixels(type, glyph, glyph->x_offset);
    if (has_ink) {
        int rise = to_pixels(type, glyph, glyph->y_offset);
        extent->left = is_first_ink ? x + metrics.left : EPD_MIN(extent->left, x + metrics.left);
        extent->right = EPD_MAX(extent->right, x + metrics.right);
        extent->above = EPD_MAX(extent->above, metrics.above + rise);
        extent->below = EPD_MAX(extent->below, metrics.below - rise);
    }
    if (glyph->advances && extent->advance < FARTHEST)
        extent->advance += EPD_MAX(metrics.advance + to_pixels(type, glyph, glyph->kerning), 0);
    return true;
}

static void reverse(glyph_ref *glyphs, int start, int end)
{
    for (end--; start < end; start++, end--) {
        glyph_ref first = glyphs[start];
        glyphs[start] = glyphs[end];
        glyphs[end] = first;
    }
}

/* Lists a line's glyphs from left to right, by rule L2 of the bidirectional algorithm. */
static glyph_ref *in_visual_order(const epd_type *type, const epd_line *line, int *count,
                                  epd_error *err)
{
    int own = line->end - line->start, highest = 0;
    *count = own + (line->mark != NULL);
    epd_buffer *space = &type->setter->placed;
    space->length = 0;
    glyph_ref *glyphs = (glyph_ref *)epd_buffer_extend(space, (size_t)*count * sizeof(void *), err);
    if (!glyphs)
        return NULL;
    for (int i = 0; i < *count; i++) {
        glyphs[i] = i < own ? &type->paragraph->glyphs[line->start + i] : line->mark;
        highest = EPD_MAX(highest, glyphs[i]->level);
    }
    for (int level = highest; level > 0; level--)
        for (int start = 0, end; start < *count; start = end + 1) {
            for (end = start; end < *count && glyphs[end]->level >= level;)
                end++;
            reverse(glyphs, start, end);
        }
    return glyphs;
}

bool epd_line_measure(const epd_type *type, const epd_line *line, epd_extent *out, epd_error *err)
{
    *out = (epd_extent){0};
    int count;
    glyph_ref *glyphs = in_visual_order(type, line, &count, err);
    if (!glyphs)
        return false;
    for (int i = 0; i < count; i++)
        if (!epd_extent_add(out, type, glyphs[i], err))
            return false;
    return true;
}

bool epd_line_paint(const epd_type *type, const epd_line *line, const epd_brush *brush, int x,
                    int baseline, epd_error *err)
{
    int count;
    glyph_ref *glyphs = in_visual_order(type, line, &count, err);
    if (!glyphs)
        return false;
    epd_extent pen = {0};
    for (int i = 0; i < count; i++) {
        glyph_ref glyph = glyphs[i];
        epd_glyph_key key = key_of(type, glyph);
        if (!epd_extent_add(&pen, type, glyph, err))
            return false;
        int left = x + pen.last_x;
        int y = baseline - to_pixels(type, glyph, glyph->y_offset);
        if (!glyph->is_space && !epd_glyph_paint(&type->setter->glyphs, &key, brush, left, y, err))
            return false;
    }
    return true;
}
