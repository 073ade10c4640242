/* The model of the EPD Driver Board. What its specification leaves open is an option. */
#include <stdlib.h>
#include <string.h>

#include "sim/model.h"

enum { MAX_WIDTH = 2200, MAX_HEIGHT = 1650, HEAD = 6, TAIL = 2 };
enum { OK = 1, FAIL, BUSY };
enum { WIDTH = 1, HEIGHT, VCOM, GREYS, BUS, CONTRAST, LINE, SHOW, CLEAR };
enum { GDL90, MODBUS, ARC, XMODEM, CCITT_FALSE, KERMIT, X_25, ANY_CRC };

/* Assumed: the specification has no times. */
#define ANSWER_TIME EPD_MS(1)
#define DRAWING_TIME EPD_S(2)

typedef struct {
    int crc, crc_start, byte_order, left_pixel, zero_is; /* options, as indexes into their names */
    int fail_every, busy_every;
    bool checks_length; /* it refuses an impossible length at once instead of waiting */

    int received, frames;
    uint8_t frame[UINT16_MAX];
    int levels, next_line;
    epd_time drawing_until;
    uint8_t memory[MAX_HEIGHT][MAX_WIDTH / 2];
} board;

static bool knows(const char *panel, epd_wire *wire)
{
    if (strncmp(panel, "usb-", strlen("usb-")) != 0)
        return false;
    char *rest;
    bool is_largest = strcmp(panel, "usb-13.3") == 0;
    long width = strtol(panel + strlen("usb-"), &rest, 10);
    long height = *rest == 'x' ? strtol(rest + 1, &rest, 10) : 0;
    wire->variant = 0;
    wire->width = is_largest ? MAX_WIDTH : (int)width;
    wire->height = is_largest ? MAX_HEIGHT : (int)height;
    return is_largest ||
           (!*rest && width > 0 && width <= MAX_WIDTH && height > 0 && height <= MAX_HEIGHT);
}

static void start(epd_wire *wire)
{
    ((board *)epd_wire_state(wire))->levels = 8;
}

static bool is_powered(epd_wire *wire)
{
    (void)wire;
    return false;
}

static unsigned mirror(unsigned value, int bits)
{
    unsigned mirrored = 0;
    for (int bit = 0; bit < bits; bit++)
        mirrored = mirrored << 1 | (value >> bit & 1);
    return mirrored;
}

/* Long division, bit by bit. GDL 90 is the plain remainder; the others append sixteen zeros. */
static unsigned crc_of(int kind, const uint8_t *bytes, int length)
{
    bool is_mirrored = kind == MODBUS || kind == ARC || kind == KERMIT || kind == X_25;
    bool starts_with_ones = kind == MODBUS || kind == CCITT_FALSE || kind == X_25;
    unsigned divisor = kind == MODBUS || kind == ARC ? 0x18005 : 0x11021, remainder = 0;
    for (int i = 0; i < length + (kind == GDL90 ? 0 : 2); i++) {
        unsigned byte = i >= length ? 0 : is_mirrored ? mirror(bytes[i], 8) : bytes[i];
        byte ^= starts_with_ones && i < 2 ? 0xFF : 0;
        for (int bit = 7; bit >= 0; bit--) {
            remainder = remainder << 1 | (byte >> bit & 1);
            remainder ^= remainder >> 16 ? divisor : 0;
        }
    }
    return (is_mirrored ? mirror(remainder, 16) : remainder) ^ (kind == X_25 ? 0xFFFF : 0);
}

static bool has_right_crc(const board *usb)
{
    int end = usb->received - TAIL;
    unsigned sent = usb->frame[end] | (unsigned)usb->frame[end + 1] << 8;
    return usb->crc == ANY_CRC ||
           sent == crc_of(usb->crc, usb->frame + usb->crc_start, end - usb->crc_start);
}

static int word_at(const board *usb, int at)
{
    return usb->frame[at + usb->byte_order] | usb->frame[at + 1 - usb->byte_order] << 8;
}

static int refuse(epd_wire *wire, const char *name, const char *message)
{
    epd_wire_violate(wire, name, "%s", message);
    return FAIL;
}

static int store_line(epd_wire *wire, board *usb, int length)
{
    int y = word_at(usb, 4);
    if (length != (wire->width + 1) / 2)
        return refuse(wire, "line-length",
                      "a line did not have two pixels a byte across the panel");
    if (y >= wire->height || (y != 0 && y != usb->next_line && y != usb->next_line - 1))
        return refuse(wire, "line-order", "lines must be counted from 0, one by one");
    memcpy(usb->memory[y], usb->frame + HEAD, (size_t)length);
    usb->next_line = y + 1;
    return OK;
}

static int draw(epd_wire *wire, board *usb, bool clears)
{
    if (!clears && usb->next_line != wire->height)
        epd_wire_violate(wire, "incomplete-picture", "a picture was shown after %d of its lines",
                         usb->next_line);
    uint8_t *pixel = epd_wire_pixels(wire);
    for (int y = 0; y < wire->height; y++)
        for (int x = 0; x < wire->width; x++) {
            int nibble = usb->memory[y][x / 2] >> (x % 2 == usb->left_pixel ? 4 : 0) & 15;
            int level = (usb->zero_is ? 15 - nibble : nibble) * usb->levels / 16,
                top = usb->levels - 1;
            *pixel++ = (uint8_t)(clears ? EPD_WHITE : (level * EPD_WHITE + top / 2) / top);
        }
    wire->refreshes++;
    usb->drawing_until = wire->replaying ? 0 : wire->now + DRAWING_TIME;
    return OK;
}

static int execute(epd_wire *wire, board *usb)
{
    int id = usb->frame[3], length = usb->received - HEAD - TAIL;
    if (id == LINE)
        return store_line(wire, usb, length);
    if (id < WIDTH || id > CLEAR || length != (id <= VCOM ? 2 : 1))
        return refuse(wire, "bad-message", "a message had an unknown id or the wrong length");
    int value = length == 2 ? word_at(usb, HEAD) : usb->frame[HEAD];
    switch (id) {
    case WIDTH:
    case HEIGHT:
        return value == (id == WIDTH ? wire->width : wire->height)
                   ? OK
                   : refuse(wire, "wrong-size", "the resolution is not the panel's");
    case VCOM:
        return value <= 5110 ? OK : refuse(wire, "vcom-range", "VCOM was beyond -5.11 V");
    case GREYS:
        if (value < 2 || value > 16)
            break;
        usb->levels = value;
        return OK;
    case BUS:
        if (value == 8 || value == 16)
            return OK;
        break;
    case CONTRAST:
        if (value >= 1 && value <= 100)
            return OK;
        break;
    default:
        if (value == (id == SHOW))
            return draw(wire, usb, id == CLEAR);
    }
    return refuse(wire, "bad-value", "a message had a value that the specification does not allow");
}

static int answer_frame(epd_wire *wire, board *usb)
{
    if (usb->received < HEAD + TAIL || !has_right_crc(usb))
        return FAIL;
    usb->frames = usb->frames % INT32_MAX + 1;
    if (wire->now < usb->drawing_until || (usb->busy_every && usb->frames % usb->busy_every == 0))
        return BUSY;
    return usb->fail_every && usb->frames % usb->fail_every == 0 ? FAIL : execute(wire, usb);
}

static void receive(epd_wire *wire, uint8_t byte)
{
    board *usb = epd_wire_state(wire);
    if (usb->received == 0 && byte != 0x8A)
        return;
    usb->frame[usb->received++] = byte;
    if (usb->received < 3)
        return;
    int length = word_at(usb, 1);
    if (usb->received < length && !(usb->checks_length && length > HEAD + MAX_WIDTH / 2 + TAIL))
        return;
    epd_wire_reply(wire, (uint8_t)answer_frame(wire, usb), wire->now + ANSWER_TIME);
    usb->received = 0;
}

#define NAMES(...)                                                                                 \
    .choices = (const char *const[])                                                               \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }

static const epd_field options[] = {
    {EPD_FIELD(CHOICE, board, crc),
     NAMES("gdl90", "modbus", "arc", "xmodem", "ccitt-false", "kermit", "x-25", "any")},
    {EPD_FIELD(CHOICE, board, crc_start), NAMES("included", "excluded")},
    {EPD_FIELD(CHOICE, board, byte_order), NAMES("little", "big")},
    {EPD_FIELD(CHOICE, board, left_pixel), NAMES("high", "low")},
    {EPD_FIELD(CHOICE, board, zero_is), NAMES("black", "white")},
    {EPD_FIELD(INT, board, fail_every), .max = INT32_MAX},
    {EPD_FIELD(INT, board, busy_every), .max = INT32_MAX},
    {EPD_FIELD(FLAG, board, checks_length)},
    {0},
};

const epd_model epd_usb_model = {
    .knows = knows,
    .options = options,
    .state_size = sizeof(board),
    .start = start,
    .is_powered = is_powered,
    .receive = receive,
};
