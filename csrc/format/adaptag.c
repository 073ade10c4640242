#include "format/adaptag.h"

#include "format/common.h"
#include "image/pack.h"

/* Inferred: the numbers are little-endian, as the tag's processor is. */
enum { ID_AT = 0, STATE_AT = 2, PANEL_AT = 3, HORIZONTAL_AT = 4, VERTICAL_AT = 6, HEADER_SIZE = 8 };
enum { STATE_NEW = 0xFF, STATE_SHOWN = 0xAA };

/* Inferred: the panel type is an index in this order, as in the vendor's table of parameters. */
static const struct {
    int width, height;
} PANELS[] = {{128, 96}, {200, 96}, {264, 176}};

bool epd_is_adaptag(epd_bytes head)
{
    if (head.length < HEADER_SIZE || head.data[PANEL_AT] >= EPD_COUNT(PANELS))
        return false;
    int state = head.data[STATE_AT], panel = head.data[PANEL_AT];
    int horizontal = epd_read_le16(head.data + HORIZONTAL_AT);
    return (state == STATE_NEW || state == STATE_SHOWN) &&
           (horizontal == PANELS[panel].width || horizontal == PANELS[panel].width / 8) &&
           epd_read_le16(head.data + VERTICAL_AT) == PANELS[panel].height;
}

bool epd_decode_adaptag(epd_image *out, epd_bytes file, const epd_destination *destination,
                        epd_error *err)
{
    *out = (epd_image){0};
    if (!epd_is_adaptag(file))
        return epd_fail_damaged(err, "AdapTag", "its header names no known panel");
    int width = PANELS[file.data[PANEL_AT]].width, height = PANELS[file.data[PANEL_AT]].height;
    if (file.length < HEADER_SIZE + (size_t)(width / 8 * height))
        return epd_fail_cut_short(err, "AdapTag");
    if (!epd_start_picture(out, width, height, false, destination, err))
        return false;
    const uint8_t *bits = file.data + HEADER_SIZE;
    for (int y = height - 1; y >= 0; y--, bits += width / 8) {
        uint8_t *row = epd_image_row(out, y);
        epd_unpack_row(bits, width, row);
        epd_invert_bytes(row, (size_t)width);
    }
    return true;
}

bool epd_encode_adaptag(const epd_image *image, const epd_adaptag_options *options, epd_buffer *out,
                        epd_error *err)
{
    int width = image->width, height = image->height;
    size_t panel = 0;
    while (PANELS[panel].width != width || PANELS[panel].height != height)
        if (++panel == EPD_COUNT(PANELS))
            return epd_fail(err, EPD_E_ARGUMENT,
                            "an AdapTag packet holds 128x96, 200x96 or 264x176 pixels, not %dx%d; "
                            "convert the picture for the panel cog-1.44, cog-2.0 or cog-2.7",
                            width, height);
    size_t length = epd_image_area(image) / 8;
    uint8_t *packet = epd_buffer_extend(out, HEADER_SIZE + length, err);
    if (!packet)
        return false;
    int horizontal = options->horizontal == EPD_ADAPTAG_PIXELS ? width : width / 8;
    epd_write_le16(packet + ID_AT, (uint32_t)options->id);
    packet[STATE_AT] = options->state == EPD_ADAPTAG_SHOWN ? STATE_SHOWN : STATE_NEW;
    packet[PANEL_AT] = (uint8_t)panel;
    epd_write_le16(packet + HORIZONTAL_AT, (uint32_t)horizontal);
    epd_write_le16(packet + VERTICAL_AT, (uint32_t)height);

    uint8_t *bits = packet + HEADER_SIZE;
    for (int y = height - 1; y >= 0; y--, bits += width / 8)
        epd_pack_row(epd_image_row(image, y), width, bits);
    epd_invert_bytes(packet + HEADER_SIZE, length);
    return true;
}
