#include "format/epd.h"

#include "format/common.h"
#include "image/kernels/kernels.h"
#include "image/pack.h"

enum { CODE_AT = 0, WIDTH_AT = 1, HEIGHT_AT = 3, DEPTH_AT = 5, TYPE_AT = 6 };
enum { TYPE_4_WIDTH = 480, TYPE_4_ROW_BYTES = TYPE_4_WIDTH / 8, TYPE_4_GROUPS = TYPE_4_WIDTH / 16 };

typedef struct {
    uint8_t code;
    int width, height, usual_type;
} panel;

static const panel PANELS[] = {
    {0x33, 400, 300, 2},
    {0x3A, 480, 800, 4},
    {0x3D, 1024, 1280, 0},
};

/* Which bit each of eight pixels goes to. Type 2 holds the pixels 0 4 1 5 2 6 3 7. */
static const uint8_t TYPE_2_BITS[8] = {0x80, 0x20, 0x08, 0x02, 0x40, 0x10, 0x04, 0x01};

/* Type 4 makes two bytes of each 16 pixels, 6 14 4 12 2 10 0 8 and 1 9 3 11 5 13 7 15, which fill
 * the two halves of a row from their ends. Packing by these bits and unzipping them does that. */
static const uint8_t TYPE_4_BITS[8] = {0x02, 0x40, 0x08, 0x10, 0x20, 0x04, 0x80, 0x01};

static const panel *panel_of_size(int width, int height)
{
    for (size_t i = 0; i < EPD_COUNT(PANELS); i++)
        if (PANELS[i].width == width && PANELS[i].height == height)
            return &PANELS[i];
    return NULL;
}

static const panel *panel_of_header(epd_bytes head)
{
    if (head.length <= TYPE_AT)
        return NULL;
    const panel *found =
        panel_of_size(epd_read_be16(head.data + WIDTH_AT), epd_read_be16(head.data + HEIGHT_AT));
    return found && found->code == head.data[CODE_AT] ? found : NULL;
}

bool epd_is_epd(epd_bytes head)
{
    return panel_of_header(head) != NULL;
}

static bool type_suits(int type, const panel *target)
{
    return type == 0 || type == 2 || (type == 4 && target->width == TYPE_4_WIDTH);
}

static void unpack_byte(unsigned byte, const uint8_t bits[8], uint8_t *pixels)
{
    for (int i = 0; i < 8; i++)
        pixels[i] = byte & bits[i] ? EPD_BLACK : EPD_WHITE;
}

static void unpack_row(const uint8_t *data, int type, int width, uint8_t *pixels)
{
    if (type == 0) {
        epd_unpack_row(data, width, pixels);
    } else if (type == 2) {
        for (int x = 0; x < width; x += 8)
            unpack_byte(data[x / 8], TYPE_2_BITS, pixels + x);
    } else {
        for (int at = TYPE_4_GROUPS - 1; at >= 0; at--, pixels += 16) {
            unsigned even = data[at], odd = data[TYPE_4_GROUPS + at];
            unpack_byte((even & 0xAA) | (odd & 0xAA) >> 1, TYPE_4_BITS, pixels);
            unpack_byte((even & 0x55) << 1 | (odd & 0x55), TYPE_4_BITS, pixels + 8);
        }
    }
}

bool epd_decode_epd(epd_image *out, epd_bytes file, const epd_destination *destination,
                    epd_error *err)
{
    *out = (epd_image){0};
    const panel *target = panel_of_header(file);
    if (!target)
        return epd_fail_damaged(err, "EPD", "its header names no known panel");

    /* The vendor's converters write 1 and 3 for the guide's types 2 and 4. */
    int depth = file.data[DEPTH_AT], stated = file.data[TYPE_AT], type = stated + stated % 2;
    if (depth != 1 || !type_suits(type, target))
        return epd_fail(err, EPD_E_UNSUPPORTED,
                        "an EPD file of %dx%d with %d bits a pixel and pixel format %d cannot be "
                        "read; use the picture that it was made from",
                        target->width, target->height, depth, stated);
    size_t stride = epd_packed_length(target->width);
    if (file.length < EPD_FILE_HEADER_SIZE + stride * (size_t)target->height)
        return epd_fail_cut_short(err, "EPD");
    if (!epd_start_picture(out, target->width, target->height, false, destination, err))
        return false;
    const uint8_t *data = file.data + EPD_FILE_HEADER_SIZE;
    for (int y = 0; y < out->height; y++, data += stride)
        unpack_row(data, type, out->width, epd_image_row(out, y));
    return true;
}

static void pack_type_4(const epd_image *image, uint8_t *data)
{
    enum { BAND = 32 }; /* divides the panel's height */
    const epd_kernel_set *kernels = epd_kernels();
    uint8_t pairs[BAND * TYPE_4_ROW_BYTES];
    for (int top = 0; top < image->height; top += BAND) {
        kernels->pack(epd_image_row(image, top), sizeof pairs, TYPE_4_BITS, pairs);
        for (int y = 0; y < BAND; y++, data += TYPE_4_ROW_BYTES)
            kernels->unzip_bits(pairs + y * TYPE_4_ROW_BYTES, TYPE_4_GROUPS, data);
    }
}

bool epd_encode_epd(const epd_image *image, int type, epd_buffer *out, epd_error *err)
{
    int width = image->width, height = image->height;
    const panel *target = panel_of_size(width, height);
    if (!target)
        return epd_fail(err, EPD_E_ARGUMENT,
                        "an EPD file holds 400x300, 480x800 or 1024x1280 pixels, not %dx%d; "
                        "convert the picture for the panel tcm-p441, tcm-p74 or tcm-p102",
                        width, height);
    if (type == EPD_FILE_USUAL_TYPE)
        type = target->usual_type;
    if (!type_suits(type, target))
        return epd_fail(err, EPD_E_ARGUMENT, "an EPD file of %dx%d has type %s, not %d", width,
                        height, width == TYPE_4_WIDTH ? "0, 2 or 4" : "0 or 2", type);

    size_t length = epd_image_area(image) / 8;
    uint8_t *file = epd_buffer_extend(out, EPD_FILE_HEADER_SIZE + length, err);
    if (!file)
        return false;
    const uint8_t header[EPD_FILE_HEADER_SIZE] = {
        [CODE_AT] = target->code,          [WIDTH_AT] = (uint8_t)(width >> 8),
        [WIDTH_AT + 1] = (uint8_t)width,   [HEIGHT_AT] = (uint8_t)(height >> 8),
        [HEIGHT_AT + 1] = (uint8_t)height, [DEPTH_AT] = 1,
        [TYPE_AT] = (uint8_t)type,
    };
    memcpy(file, header, sizeof header);
    uint8_t *data = file + sizeof header;
    if (type == 0)
        epd_pack_image(image, data);
    else if (type == 2)
        epd_kernels()->pack(image->pixels, length, TYPE_2_BITS, data);
    else
        pack_type_4(image, data);
    return true;
}
